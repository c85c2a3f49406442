//! Headless Chromium, driven through its DevTools pipe: real keys, a real mouse, and any size of screen.

use super::{Sandbox, find_tool};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

/// Only to end a hang.
const TIME_LIMIT: Duration = Duration::from_secs(300);

pub struct Browser {
    child: Child,
    replies: BufReader<ChildStdout>,
    session: Option<String>,
    calls: u64,
    /// The address of everything that a page has asked for.
    pub requests: Vec<String>,
    _profile: Sandbox,
}

impl Browser {
    /// `None` if Chromium is not installed.
    pub fn start() -> Option<Browser> {
        let (chromium, profile) = (find_tool(&["chromium", "chromium-browser", "google-chrome"])?, Sandbox::new());
        let mut command = Command::new("sh");
        // The pipe is on the descriptors 3 and 4.
        command.args(["-c", "exec \"$@\" 3<&0 4>&1 </dev/null >/dev/null 2>&1", "sh"]).arg(chromium);
        command.args(["--headless", "--remote-debugging-pipe", "--disable-gpu", "--disable-quic", "--no-first-run"]);
        command.args(["--disable-sync", "--disable-background-networking", "--disable-component-update"]);
        // SAFETY: this only reads the process's identity. Chromium will not start as root with its sandbox on.
        if unsafe { libc::geteuid() } == 0 {
            command.arg("--no-sandbox");
        }
        command
            .arg(format!("--user-data-dir={}", profile.root().display()))
            .arg("about:blank")
            .env("TMPDIR", profile.root());
        let mut child: Child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).process_group(0).spawn().unwrap();
        let replies = BufReader::new(child.stdout.take().unwrap());
        let mut browser = Browser { child, replies, session: None, calls: 0, requests: Vec::new(), _profile: profile };
        let target: Value = browser.call("Target.createTarget", json!({ "url": "about:blank" }));
        let attached =
            browser.call("Target.attachToTarget", json!({ "targetId": target["targetId"], "flatten": true }));
        browser.session = attached["sessionId"].as_str().map(str::to_owned);
        for domain in ["Page", "Runtime", "Network"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        browser.call("Emulation.setFocusEmulationEnabled", json!({ "enabled": true }));
        browser.call("Page.addScriptToEvaluateOnNewDocument", json!({ "source": include_str!("browser.js") }));
        browser.resize(1280, 720);
        Some(browser)
    }

    /// An exception in the page fails the test.
    fn call(&mut self, method: &str, params: Value) -> Value {
        self.calls += 1;
        let mut request: Value = json!({ "id": self.calls, "method": method, "params": params });
        self.session.iter().for_each(|session| request["sessionId"] = json!(session));
        self.child.stdin.as_mut().unwrap().write_all(format!("{request}\0").as_bytes()).unwrap();
        loop {
            let mut bytes: Vec<u8> = Vec::new();
            assert!(self.replies.read_until(0, &mut bytes).unwrap() > 0, "Chromium has ended");
            let message: Value = serde_json::from_slice(&bytes[..bytes.len() - 1]).unwrap();
            assert!(message["method"] != "Runtime.exceptionThrown" && message["error"].is_null(), "{message}");
            self.requests.extend(message["params"]["request"]["url"].as_str().map(str::to_owned));
            if message["id"] == self.calls {
                return message["result"].clone();
            }
        }
    }

    pub fn resize(&mut self, width: u32, height: u32) {
        let metrics = json!({ "width": width, "height": height, "deviceScaleFactor": 1, "mobile": false });
        self.call("Emulation.setDeviceMetricsOverride", metrics);
    }

    /// Opens a page, and waits for its stepper.
    pub fn open(&mut self, address: &str) {
        self.call("Page.navigate", json!({ "url": "about:blank" }));
        self.call("Page.navigate", json!({ "url": address }));
        self.wait_for("document.querySelector('#position')?.textContent.length > 0");
    }

    #[track_caller]
    pub fn value(&mut self, expression: &str) -> Value {
        let reply: Value = self.call("Runtime.evaluate", json!({ "expression": expression, "returnByValue": true }));
        assert!(reply["exceptionDetails"].is_null(), "{expression}: {reply}");
        reply["result"]["value"].clone()
    }

    pub fn wait_for(&mut self, condition: &str) {
        let started = Instant::now();
        while self.value(condition) != true {
            assert!(started.elapsed() < TIME_LIMIT, "it is never true that {condition}");
            std::thread::sleep(Duration::from_millis(50));
        }
    }

    /// The text of each element that a selector finds and that is on show.
    pub fn texts(&mut self, selector: &str) -> Vec<String> {
        serde_json::from_value(self.value(&format!("testing.texts({selector:?})"))).unwrap()
    }

    pub fn text(&mut self, selector: &str) -> String {
        self.texts(selector).concat()
    }

    /// Presses each of the keys, which have spaces between them. `Shift+` may stand before one.
    pub fn press(&mut self, keys: &str) {
        for key in keys.split(' ') {
            let (key, modifiers): (&str, u8) = key.strip_prefix("Shift+").map_or((key, 0), |key| (key, 8));
            for kind in ["keyDown", "keyUp"] {
                self.call("Input.dispatchKeyEvent", json!({ "type": kind, "key": key, "modifiers": modifiers }));
            }
        }
    }

    pub fn type_text(&mut self, text: &str) {
        self.call("Input.insertText", json!({ "text": text }));
    }

    fn mouse(&mut self, kinds: &[&str], selector: &str, words: &str) {
        let place: Value = self.value(&format!("testing.middle({selector:?}, {words:?})"));
        for kind in kinds {
            let button: &str = if *kind == "mouseMoved" { "none" } else { "left" };
            let event = json!({ "type": kind, "x": place[0], "y": place[1], "button": button, "clickCount": 1 });
            self.call("Input.dispatchMouseEvent", event);
        }
    }

    /// Moves the mouse to the first piece of a panel that has this text.
    pub fn hover(&mut self, panel: &str, words: &str) {
        self.mouse(&["mouseMoved"], &format!("{panel} span"), words);
    }

    /// Clicks the button that has this text.
    pub fn click(&mut self, words: &str) {
        self.mouse(&["mousePressed", "mouseReleased"], "button", words);
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        // SAFETY: this takes no pointers, and the group is our child's.
        unsafe { libc::killpg(self.child.id() as libc::pid_t, libc::SIGKILL) };
        let _ = self.child.wait();
    }
}
