//! Values come back from serde as they were, and bad ones are errors.

use std::fmt::Debug;

use search_abstraction::{Rule, Rules, RulesError, Share, Term, Vector};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value as Json, json};

#[track_caller]
fn check_form<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T, form: Json) {
    assert_eq!(serde_json::to_value(&value).unwrap(), form);
    assert_eq!(serde_json::from_value::<T>(form).unwrap(), value);
}

#[track_caller]
fn check_refused<T: DeserializeOwned + Debug>(form: Json, message: &str) {
    let error = serde_json::from_value::<T>(form).unwrap_err().to_string();
    assert!(error.contains(message), "{error}");
}

#[test]
fn values_come_back_as_they_were() {
    check_form(Vector::from_iter(0..40), json!(Vec::from_iter(0..40)));
    check_form(
        Rule {
            tests: vec![Term::Value(1), Term::Variable(0)],
            actions: vec![Term::Variable(0), Term::Any],
            cost: 2,
        },
        json!({"tests": [{"value": 1}, {"variable": 0}], "actions": [{"variable": 0}, "any"], "cost": 2}),
    );
    check_form(
        Share { kind: 0, values: vec![1, 2], takes_the_rest: true },
        json!({"kind": 0, "values": [1, 2], "takes_the_rest": true}),
    );
}

#[test]
fn a_value_out_of_range_is_refused() {
    check_refused::<Vector>(json!([0, 256]), "expected u8");
    check_refused::<Term>(json!({"value": -1}), "expected u8");
}

#[test]
fn a_rule_that_does_not_fit_is_refused_by_its_space() {
    let rule = serde_json::from_value(json!({"tests": ["any"], "actions": [], "cost": 1})).unwrap();
    let error = Rules::new(vec![2], vec![0], vec![rule], vec![]).unwrap_err();
    assert_eq!(error, RulesError::Length { found: 0, expected: 1 });
}
