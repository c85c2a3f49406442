//! `serve`: the page of `explain`, live, for a browser on this machine.

mod worker;

use super::{Failure, output};
use crate::teach::page;
use oxhttp::Server;
use oxhttp::model::header::{CACHE_CONTROL, CONTENT_TYPE, HOST, ORIGIN, X_CONTENT_TYPE_OPTIONS, X_FRAME_OPTIONS};
use oxhttp::model::{Body, HeaderValue, Method, Request, Response, StatusCode};
use std::io::{self, Read};
use std::net::{Ipv4Addr, TcpListener};
use std::sync::Mutex;
use std::time::Duration;

const MOST_BYTES: usize = 64 * 1024;
const MOST_CONNECTIONS: usize = 64;

/// How long a connection may be silent.
const PATIENCE: Duration = Duration::from_secs(60);

const TEXT: &str = "text/plain; charset=utf-8";

/// Serve a page on which a program is explained and run as you type it
#[derive(clap::Args)]
pub struct Serve {
    /// The port on 127.0.0.1; 0 takes any that is free
    #[arg(long, value_name = "N", default_value_t = 8642)]
    port: u16,
    /// Give up on a program after this long
    #[arg(long, value_name = "SECONDS", default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,
    /// Answer for the one program on standard input
    #[arg(long, hide = true)]
    worker: bool,
}

struct Site {
    port: u16,
    page: String,
    timeout: Duration,
    /// Held while a worker runs, so that all programs together have the memory of one.
    turn: Mutex<()>,
}

impl Serve {
    pub fn execute(self) -> Result<(), Failure> {
        let timeout: Duration = Duration::from_secs(self.timeout.into());
        if self.worker {
            return worker::work(timeout);
        }
        let failure = |cause: io::Error| {
            let hint: &str = "hint: choose another with --port N, or any that is free with --port 0";
            Failure::File(format!("cannot listen on port {}: {cause}\n{hint}", self.port))
        };
        // The server does not tell which port it was given, so that is settled first.
        let trial = TcpListener::bind((Ipv4Addr::LOCALHOST, self.port)).and_then(|listener| listener.local_addr());
        let port: u16 = trial.map_err(failure)?.port();
        let site = Site { port, page: page::live(), timeout, turn: Mutex::new(()) };
        let server = Server::new(move |request| site.respond(request))
            .bind((Ipv4Addr::LOCALHOST, port))
            .with_global_timeout(PATIENCE)
            .with_max_concurrent_connections(MOST_CONNECTIONS);
        let listening = server.spawn().map_err(failure)?;
        output::print(format!("http://127.0.0.1:{port}/\n"))?;
        output::note("open that address in a browser; Ctrl-C stops the server");
        listening.join().map_err(|cause| Failure::Tool(cause.to_string()))
    }
}

impl Site {
    fn respond(&self, request: &mut Request<Body>) -> Response<Body> {
        let (status, kind, body): (StatusCode, &str, Vec<u8>) = match (request.method(), request.uri().path()) {
            _ if !self.is_ours(request) => {
                (StatusCode::FORBIDDEN, TEXT, "This server answers only its own page.".into())
            }
            (&Method::GET, "/") => (StatusCode::OK, "text/html; charset=utf-8", self.page.clone().into()),
            (&Method::POST, "/explain") => match self.explain(request.body_mut()) {
                Ok(json) => (StatusCode::OK, "application/json", json),
                Err((status, why)) => (status, TEXT, why.into()),
            },
            _ => (StatusCode::NOT_FOUND, TEXT, "There is no such page.".into()),
        };
        let mut response: Response<Body> = Response::new(Body::from(body));
        *response.status_mut() = status;
        let headers = [
            (CONTENT_TYPE, kind),
            (CACHE_CONTROL, "no-store"),
            (X_CONTENT_TYPE_OPTIONS, "nosniff"),
            (X_FRAME_OPTIONS, "DENY"),
        ];
        response.headers_mut().extend(headers.map(|(name, value)| (name, HeaderValue::from_static(value))));
        response
    }

    /// Another site's page has another `Origin`; and another `Host`, if its name has been pointed at this machine.
    fn is_ours(&self, request: &Request<Body>) -> bool {
        let is_own = |authority: &str| {
            let (host, port) = authority.split_once(':').unwrap_or((authority, "80"));
            ["127.0.0.1", "localhost"].contains(&host) && port == self.port.to_string()
        };
        let all = |name| request.headers().get_all(name).into_iter().map(|value| value.to_str().unwrap_or(""));
        request.uri().authority().is_some_and(|authority| is_own(authority.as_str()))
            && all(HOST).all(is_own)
            && all(ORIGIN).all(|origin| origin.strip_prefix("http://").is_some_and(is_own))
    }

    fn explain(&self, body: &mut Body) -> Result<Vec<u8>, (StatusCode, String)> {
        let mut text: Vec<u8> = Vec::new();
        let read = body.take(MOST_BYTES as u64 + 1).read_to_end(&mut text);
        read.map_err(|cause| (StatusCode::BAD_REQUEST, format!("The program did not arrive: {cause}.")))?;
        if text.len() > MOST_BYTES {
            let why: String = format!("The program is too long for this page: the limit is {} KB.", MOST_BYTES / 1024);
            return Err((StatusCode::PAYLOAD_TOO_LARGE, why));
        }
        let _turn = self.turn.lock();
        worker::ask(&text, self.timeout).map_err(|why| (StatusCode::UNPROCESSABLE_ENTITY, why))
    }
}
