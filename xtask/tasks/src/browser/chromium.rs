//! Driving headless Chromium through its DevTools protocol, over a pipe and with no network.

use std::ffi::OsStr;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

const PATIENCE: Duration = Duration::from_secs(60);

pub(super) struct Chromium {
    process: Child,
    messages: Receiver<Value>,
    last_id: u64,
    session: Option<Value>,
    /// Since the page was opened.
    events: Vec<Value>,
}

impl Chromium {
    pub(super) fn start(program: &OsStr, profile: &Path) -> Result<Self> {
        // The protocol is on descriptors 3 and 4. As root, Chromium will not start with its sandbox.
        let script = r#"[ "$(id -u)" = 0 ] && set -- "$@" --no-sandbox; exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1"#;
        let flags = "--headless --remote-debugging-pipe --disable-gpu --disable-quic --no-first-run --disable-sync \
                     --disable-background-networking --disable-component-update --window-size=1400,850";
        let mut process = Command::new("sh")
            .args(["-c", script, "sh"])
            .arg(program)
            .args(flags.split_whitespace())
            .arg("--host-resolver-rules=MAP * ~NOTFOUND")
            .arg(format!("--user-data-dir={}", profile.display()))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let (output, (sender, messages)) =
            (process.stdout.take().context("there is no pipe")?, channel());
        std::thread::spawn(move || {
            let mut messages = BufReader::new(output)
                .split(0)
                .map_while(|bytes| serde_json::from_slice(&bytes.ok()?).ok());
            messages.try_for_each(|message| sender.send(message))
        });
        let mut browser = Self { process, messages, last_id: 0, session: None, events: Vec::new() };
        let tab = browser.call("Target.createTarget", json!({ "url": "about:blank" }));
        let tab =
            tab.with_context(|| format!("{} did not start; is it installed?", program.display()))?;
        let attached = browser.call(
            "Target.attachToTarget",
            json!({ "targetId": tab["targetId"], "flatten": true }),
        )?;
        browser.session = Some(attached["sessionId"].clone());
        for domain in ["Page", "Runtime", "Log", "Network"] {
            browser.call(&format!("{domain}.enable"), json!({}))?;
        }
        let offline = json!({ "offline": true, "latency": 0, "downloadThroughput": 0, "uploadThroughput": 0 });
        browser.call("Network.emulateNetworkConditions", offline)?;
        Ok(browser)
    }

    fn call(&mut self, method: &str, parameters: Value) -> Result<Value> {
        self.last_id += 1;
        let mut request = json!({ "id": self.last_id, "method": method, "params": parameters });
        if let Some(session) = &self.session {
            request["sessionId"] = session.clone();
        }
        self.process
            .stdin
            .as_ref()
            .context("there is no pipe")?
            .write_all(format!("{request}\0").as_bytes())?;
        loop {
            let mut message = self
                .messages
                .recv_timeout(PATIENCE)
                .with_context(|| format!("{method} got no answer"))?;
            if message["id"] == self.last_id {
                ensure!(message["error"].is_null(), "{method}: {}", message["error"]);
                return Ok(message["result"].take());
            }
            self.events.push(message);
        }
    }

    /// Opens a file, and waits until it has loaded.
    pub(super) fn open(&mut self, file: &Path) -> Result<()> {
        let escaped =
            |&byte: &u8| if byte == b'/' { "/".to_owned() } else { format!("%{byte:02X}") };
        let path: String =
            file.canonicalize()?.as_os_str().as_encoded_bytes().iter().map(escaped).collect();
        self.events.clear();
        self.call("Page.navigate", json!({ "url": format!("file://{path}") }))?;
        while !self.events.iter().any(|event| event["method"] == "Page.loadEventFired") {
            self.events
                .push(self.messages.recv_timeout(PATIENCE).context("the page did not load")?);
        }
        Ok(())
    }

    /// The value of an expression in the page. A promise is awaited.
    pub(super) fn evaluate(&mut self, expression: &str) -> Result<Value> {
        let parameters =
            json!({ "expression": expression, "returnByValue": true, "awaitPromise": true });
        let mut answer = self.call("Runtime.evaluate", parameters)?;
        ensure!(
            answer["exceptionDetails"].is_null(),
            "{expression}: {}",
            answer["exceptionDetails"]
        );
        Ok(answer["result"]["value"].take())
    }

    /// Clicks with the mouse, `across` of the way along the element that has `id`.
    pub(super) fn click(&mut self, id: &str, across: f64) -> Result<()> {
        let place = self.evaluate(&format!(
            "(r => [r.x + r.width * {across}, r.y + r.height / 2])(document.getElementById('{id}').getBoundingClientRect())"
        ))?;
        for kind in ["mousePressed", "mouseReleased"] {
            let event = json!({ "type": kind, "x": place[0], "y": place[1], "button": "left", "clickCount": 1 });
            self.call("Input.dispatchMouseEvent", event)?;
        }
        Ok(())
    }

    pub(super) fn screenshot(&mut self, file: &Path) -> Result<()> {
        let shot = self.call("Page.captureScreenshot", json!({}))?;
        let png =
            BASE64_STANDARD.decode(shot["data"].as_str().context("there is no screenshot")?)?;
        Ok(search_io::write_atomically(file, |out| out.write_all(&png))?)
    }

    /// Whatever the page has thrown, logged, or asked for beyond itself.
    pub(super) fn complaints(&self) -> Vec<&Value> {
        let is_complaint = |event: &&Value| match event["method"].as_str() {
            Some("Network.requestWillBeSent") => event["params"]["type"] != "Document",
            Some(
                "Runtime.exceptionThrown"
                | "Runtime.consoleAPICalled"
                | "Page.javascriptDialogOpening",
            ) => true,
            Some("Log.entryAdded") => event["params"]["entry"]["level"] == "error",
            _ => false,
        };
        self.events.iter().filter(is_complaint).collect()
    }
}

impl Drop for Chromium {
    fn drop(&mut self) {
        self.session = None;
        let _ = self.call("Browser.close", json!({}));
        let _ = (self.process.kill(), self.process.wait());
    }
}
