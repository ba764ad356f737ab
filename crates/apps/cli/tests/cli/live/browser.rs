//! Headless Chromium, driven through its DevTools pipe.

use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, Stdio};

use pedway_testkit::required;
use serde_json::{Value, json};

const FLAGS: [&str; 10] = [
    "--headless",
    "--remote-debugging-pipe",
    "--window-size=1280,800",
    "--disable-gpu",
    "--no-first-run",
    "--disable-quic",
    "--disable-sync",
    "--disable-background-networking",
    "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

pub(super) struct Browser {
    child: Child,
    replies: BufReader<ChildStdout>,
    session: Option<Value>,
    /// All that the page has reported unasked.
    pub(super) events: Vec<Value>,
    _profile: tempfile::TempDir,
}

impl Browser {
    /// `None`, and the test is skipped, if there is no Chromium on the `PATH`.
    pub(super) fn start() -> Option<Self> {
        let folders: Vec<_> = std::env::split_paths(&std::env::var_os("PATH")?).collect();
        let found = folders.iter().map(|folder| folder.join("chromium")).find(|path| path.exists());
        let chromium = required(found.unwrap_or_else(|| PathBuf::from("/usr/bin/chromium")))?;
        let profile = tempfile::tempdir().unwrap();
        // The pipe is files 3 and 4. As root, Chromium starts only without its sandbox.
        let script = r#"[ "$(id -u)" = 0 ] && set -- "$@" --no-sandbox; exec "$0" "$@" 3<&0 4>&1 >/dev/null 2>&1"#;
        let mut command = Command::new("sh");
        command.args(["-c", script]).arg(chromium).args(FLAGS);
        command.arg(format!("--user-data-dir={}", profile.path().display()));
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let replies = BufReader::new(child.stdout.take().unwrap());

        let mut browser =
            Self { child, replies, session: None, events: Vec::new(), _profile: profile };
        let page = browser.call("Target.createTarget", json!({ "url": "about:blank" }));
        let page = browser.call(
            "Target.attachToTarget",
            json!({ "targetId": page["targetId"], "flatten": true }),
        );
        browser.session = Some(page["sessionId"].clone());
        for domain in ["Runtime", "Network", "Log", "Page"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        Some(browser)
    }

    pub(super) fn call(&mut self, method: &str, params: Value) -> Value {
        let mut request = json!({ "id": 1, "method": method, "params": params });
        if let Some(session) = &self.session {
            request["sessionId"] = session.clone();
        }
        write!(self.child.stdin.as_mut().unwrap(), "{request}\0").unwrap();
        loop {
            let mut bytes = Vec::new();
            self.replies.read_until(0, &mut bytes).unwrap();
            let mut message: Value =
                serde_json::from_slice(bytes.strip_suffix(&[0]).unwrap()).unwrap();
            if message["id"] == 1 {
                return message["result"].take();
            }
            // No call returns while a dialog is open.
            assert_ne!(message["method"], "Page.javascriptDialogOpening", "{message}");
            self.events.push(message);
        }
    }

    /// Presses at the first place on an element, and lets go at the second. Each is given as shares
    /// of its width and its height.
    pub(super) fn drag(&mut self, selector: &str, places: [[f64; 2]; 2], is_touch: bool) {
        let script = format!(
            "(it => (it.scrollIntoView({{ block: 'nearest' }}), it.getBoundingClientRect().toJSON()))(document.querySelector({}))",
            json!(selector)
        );
        let found =
            self.call("Runtime.evaluate", json!({ "expression": script, "returnByValue": true }));
        let [left, top, width, height] = ["x", "y", "width", "height"]
            .map(|key| found["result"]["value"][key].as_f64().unwrap());
        let steps = [
            ("mousePressed", "touchStart", 0),
            ("mouseMoved", "touchMove", 1),
            ("mouseReleased", "touchEnd", 1),
        ];
        for (mouse, touch, place) in steps {
            let (x, y) = (left + places[place][0] * width, top + places[place][1] * height);
            let points = if touch == "touchEnd" { json!([]) } else { json!([{ "x": x, "y": y }]) };
            match is_touch {
                true => self.call(
                    "Input.dispatchTouchEvent",
                    json!({ "type": touch, "touchPoints": points }),
                ),
                false => self.call(
                    "Input.dispatchMouseEvent",
                    json!({ "type": mouse, "x": x, "y": y, "button": "left", "clickCount": 1 }),
                ),
            };
        }
    }

    pub(super) fn click(&mut self, selector: &str) {
        self.drag(selector, [[0.5; 2]; 2], false);
    }

    #[track_caller]
    pub(super) fn assert_no_exception(&self) {
        assert_eq!(
            self.events.iter().find(|event| event["method"] == "Runtime.exceptionThrown"),
            None
        );
    }

    /// Waits until `expression` is true in the page.
    pub(super) fn wait_for(&mut self, expression: &str) {
        super::eventually(expression, || {
            let mut reply = self.call("Runtime.evaluate", json!({ "expression": expression }));
            (reply["result"]["value"].take() == true).then_some(())
        });
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        // Chromium leaves when its pipe is closed.
        drop(self.child.stdin.take());
        self.child.wait().ok();
    }
}
