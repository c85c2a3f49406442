//! `serve`. Each test starts a server of its own on 127.0.0.1, and talks to nothing else.

use crate::page::assert_fits;
use crate::support::{Browser, Sandbox, brack, run};
use serde_json::Value;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, TcpStream};
use std::process::{Child, Stdio};

struct Server {
    child: Child,
    address: String,
    port: u16,
    sandbox: Sandbox,
}

impl Server {
    fn start(seconds: &str) -> Server {
        let (sandbox, mut command) = (Sandbox::new(), brack(&["serve", "--port", "0", "--timeout", seconds]));
        command.current_dir(sandbox.root()).env("PRIVATE", "private").stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child: Child = command.spawn().unwrap();
        let address: String = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let port: u16 = address.strip_prefix("http://127.0.0.1:").unwrap().trim_end_matches('/').parse().unwrap();
        Server { child, address, port, sandbox }
    }

    /// The status and the body of the response. `PORT` in `head` stands for the server's.
    fn request(&self, head: &str, body: &str) -> (u16, String) {
        let mut stream = TcpStream::connect((Ipv4Addr::LOCALHOST, self.port)).unwrap();
        let head: String = head.replace("PORT", &self.port.to_string());
        write!(stream, "{head}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n{body}", body.len()).unwrap();
        let mut response = String::new();
        stream.read_to_string(&mut response).unwrap();
        (response[9..12].parse().unwrap(), response.split_once("\r\n\r\n").unwrap().1.to_owned())
    }

    fn post(&self, program: &str) -> (u16, String) {
        self.request("POST /explain HTTP/1.1\r\nHost: 127.0.0.1:PORT", program)
    }

    fn explain(&self, program: &str) -> Value {
        let (status, body) = self.post(program);
        assert_eq!(status, 200, "{body}");
        serde_json::from_str(&body).unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[test]
fn only_its_own_page_is_answered() {
    let server = Server::start("200");
    for (headers, status) in [
        ("Host: 127.0.0.1:PORT", 200),
        ("Host: localhost:PORT\r\nOrigin: http://localhost:PORT", 200),
        ("Host: other.invalid:PORT", 403),
        ("Host: localhost.other.invalid:PORT", 403),
        ("Host: 127.0.0.1:1", 403),
        ("Host: 127.0.0.1:PORT\r\nOrigin: http://other.invalid", 403),
        ("Host: 127.0.0.1:PORT\r\nOrigin: http://127.0.0.1:1", 403),
        ("Host: 127.0.0.1:PORT\r\nOrigin: null", 403),
    ] {
        for line in ["GET / HTTP/1.1", "POST /explain HTTP/1.1"] {
            assert_eq!(server.request(&format!("{line}\r\n{headers}"), "1").0, status, "{line} {headers}");
        }
    }
    server.sandbox.write("notes.txt", "private");
    assert_eq!(server.request("GET /notes.txt HTTP/1.1\r\nHost: 127.0.0.1:PORT", "").0, 404);
    run(&mut brack(&["serve", "--port", &server.port.to_string()]), "").fails(1, &["cannot listen", "--port"]);
}

#[test]
fn a_program_reaches_no_file_and_no_environment() {
    let server = Server::start("200");
    let secret: String = server.sandbox.write("secret.scm", "'private").display().to_string();
    let included: Value = server.explain(&format!("(include {secret:?})"));
    assert!(included["styles"].is_null() && included["source"]["messages"][0][2] == "error", "{included}");
    for call in ["(call-with-input-file FILE read)", "(delete-file FILE)", "(open-output-file FILE)"] {
        let answer: Value = server.explain(&call.replace("FILE", &format!("{secret:?}")));
        assert!(answer["run"]["coarse"]["ending"].as_str().unwrap().contains("the machine lacks"), "{call}");
    }
    assert_eq!(server.sandbox.read("secret.scm"), "'private");
    let variable: Value = server.explain("(get-environment-variable \"PRIVATE\")");
    assert_eq!(variable["run"]["coarse"]["steps"][1]["control"], "#f");
}

#[test]
fn size_time_and_memory_are_limited_and_the_server_goes_on() {
    let (server, hasty) = (Server::start("200"), Server::start("1"));
    let is_refused =
        |(status, body): (u16, String), words: &str| assert!(status >= 400 && body.contains(words), "{body}");
    is_refused(server.post(&"1 ".repeat(40_000)), "too long for this page");
    is_refused(server.post("(let loop ((l '())) (loop (cons (make-vector 16000000) l)))"), "too much memory");
    is_refused(hasty.post("(let loop () (string-length (number->string (expt 7 3000000))) (loop))"), "takes too long");
    assert_eq!(hasty.request("GET / HTTP/1.1\r\nHost: 127.0.0.1:PORT", "").0, 200);
    assert_eq!(server.explain("(let loop () (loop))")["run"]["coarse"]["ending"], "The run is cut at 2000 steps.");
}

#[test]
fn the_page_follows_what_is_typed() {
    let Some(mut browser) = Browser::start() else { return };
    let server = Server::start("200");
    let settled: &str = "document.querySelector('#sheet').ariaBusy === 'false'";
    browser.open(&server.address);
    assert!(browser.text("#translation").starts_with("(define (fact n k)"));
    assert_fits(&mut browser);

    browser.press("e");
    browser.value("document.activeElement.select()");
    browser.type_text("(define (greet name)");
    browser.press("Enter");
    browser.type_text("(string-append \"¡\" (let (oops) name)))");
    browser.wait_for(settled);
    assert_eq!(browser.text("#source .error"), "oops");
    assert!(browser.text("#messages").starts_with("Line 2: ") && browser.text("#source").contains(")  (string"));

    browser.value("document.activeElement.select()");
    browser.type_text("(define (greet name) (string-append \"¡\" name)) (display (greet \"class\"))");
    browser.wait_for(settled);
    assert_eq!(browser.text("#messages, #source .error"), "");
    browser.hover("#source", "\"class\"");
    assert_eq!(browser.text("#translation .lit"), "\"class\"");
    browser.press("Escape ArrowRight");
    assert_eq!(
        browser.texts("#cps-control, .closure:not(.end)"),
        ["(greet \"class\" k)", "k = (lambda (v1) (k (display v1)))"]
    );
    browser.press("End m");
    assert_eq!(browser.text("#output"), "¡class");
    assert!(browser.text("#translation").contains("fun greet name k ="));

    browser.value("const menu = document.querySelector('#lessons'); menu.value = [...menu.options].find((one) => one.text === 'An escape').value");
    browser.value("menu.dispatchEvent(new Event('change'))");
    browser.wait_for(settled);
    browser.press("n");
    assert_eq!(browser.text("#words"), "call/cc captures the stack as continuation 1.");
    let is_own = |address: &String| address.starts_with(&server.address) || address == "about:blank";
    assert!(browser.requests.len() > 3 && browser.requests.iter().all(is_own), "{:?}", browser.requests);
}
