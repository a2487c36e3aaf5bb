// Runs the WebAssembly module that is named, without a clock and then with one.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

// The clock gains a millisecond at each reading.
let readings = 0;
const host = { milliseconds: () => readings++ };
const { instance } = await WebAssembly.instantiate(readFileSync(process.argv[2]), { host });

assert.ok(instance.exports.ends_on_time(10));
assert.equal(readings, 0);

instance.exports.use_host_clock();
assert.ok(instance.exports.ends_on_time(10));
assert.ok(readings === 11 || readings === 12, `the clock was read ${readings} times`);
console.log("In Node a time limit ends a search, with a clock and without.");
