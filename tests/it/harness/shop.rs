use std::net::SocketAddr;
use std::ops::Deref;
use std::time::Duration;

use jocoso::testing::{Clock, Server};
use rocket::http::Header;
use rocket::local::asynchronous::Client;
use tokio::runtime::Runtime;

use super::process::Process;
use super::{Home, NEW_PASSWORD, PASSWORD, Reply, Request, SECOND, Value, json, jwt_part, text};

pub struct Shop {
    server: Running,
    clock: Clock,
    home: Home,
}

enum Running {
    Here(Box<(Client, Server, Runtime)>),
    Apart(Process),
}

/// A signed-in user.
#[derive(Clone)]
pub struct Member {
    pub id: String,
    pub email: String,
    pub session: String,
    pub access: String,
    pub refresh: String,
}

pub struct Enrolled {
    pub secret: String,
    pub recovery_codes: Vec<String>,
}

impl From<Value> for Member {
    fn from(tokens: Value) -> Self {
        let access = text(&tokens["accessToken"]);
        Self {
            id: text(&tokens["user"]["id"]),
            email: text(&tokens["user"]["email"]),
            session: text(&jwt_part(&access, 1)["sid"]),
            refresh: text(&tokens["refreshToken"]),
            access,
        }
    }
}

impl Deref for Shop {
    type Target = Home;

    fn deref(&self) -> &Home {
        &self.home
    }
}

impl Shop {
    pub fn new() -> Self {
        Self::with("")
    }

    pub fn with(settings: &str) -> Self {
        Self::open(Home::with(settings), Clock::stopped())
    }

    pub fn open(home: Home, clock: Clock) -> Self {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        let server = Server::open(&home.dir(), clock.clone()).unwrap();
        let client = runtime.block_on(Client::untracked(server.rocket().unwrap())).unwrap();
        Self { server: Running::Here(Box::new((client, server, runtime))), clock, home }
    }

    /// The real binary, on the real clock.
    pub fn serve(home: Home) -> Self {
        Self {
            server: Running::Apart(Process::start(&home, "127.0.0.1:0")),
            clock: Clock::system(),
            home,
        }
    }

    pub fn restart_with(self, settings: &str) -> Self {
        let clock = self.clock.clone();
        let home = self.stop();
        home.configure(settings);
        Self::open(home, clock)
    }

    /// A process is killed outright.
    pub fn stop(self) -> Home {
        self.home
    }

    pub fn process(&self) -> &Process {
        let Running::Apart(process) = &self.server else { panic!("this server is not a process") };
        process
    }

    pub fn pass(&self, time: Duration) {
        self.clock.advance(time);
    }

    /// Sets the clock wrong, or right again, and lets the server notice.
    pub fn set_clock(&self, seconds: i64) {
        self.clock.jump(seconds);
        self.run_chores();
    }

    /// The same while the server is down.
    pub fn restart_with_clock_off(self, seconds: i64) -> Self {
        let clock = self.clock.clone();
        let home = self.stop();
        clock.jump(seconds);
        let shop = Self::open(home, clock);
        shop.run_chores();
        shop
    }

    pub fn run_chores(&self) {
        let (_, server, runtime) = self.here();
        runtime.block_on(server.run_chores()).unwrap();
    }

    /// Each as `METHOD /path/<id>`.
    pub fn routes(&self) -> Vec<String> {
        self.here()
            .0
            .rocket()
            .routes()
            .map(|route| format!("{} {}", route.method, route.uri.path()))
            .collect()
    }

    fn here(&self) -> &(Client, Server, Runtime) {
        let Running::Here(parts) = &self.server else { panic!("this server is a process") };
        parts
    }

    pub fn dispatch(&self, request: &Request) -> Option<Reply> {
        if let Running::Apart(process) = &self.server {
            return process.send(request);
        }
        let (client, _, runtime) = self.here();
        let peer = SocketAddr::new(request.peer.parse().unwrap(), 4711);
        let mut local = client
            .req(request.method.parse().unwrap(), request.path.clone())
            .remote(peer)
            .body(&request.body);
        for (name, value) in request.headers.iter().cloned() {
            local = local.header(Header::new(name, value));
        }
        runtime.block_on(async {
            let response = local.dispatch().await;
            let headers = response
                .headers()
                .iter()
                .map(|it| (it.name.as_str().to_lowercase(), it.value.to_string()))
                .collect();
            Some(Reply {
                status: response.status().code,
                headers,
                body: response.into_string().await.unwrap_or_default(),
            })
        })
    }

    pub fn request(&self, method: &'static str, path: &str) -> Request<'_> {
        Request {
            shop: self,
            method,
            path: path.to_owned(),
            headers: Vec::new(),
            body: Vec::new(),
            peer: "192.0.2.1".to_owned(),
        }
    }

    pub fn get(&self, path: &str) -> Request<'_> {
        self.request("GET", path)
    }

    pub fn post(&self, path: &str, body: Value) -> Request<'_> {
        self.request("POST", path).json(&body)
    }

    /// A request with `member`'s access token. Null is no body.
    pub fn by(&self, member: &Member, method: &'static str, path: &str, body: Value) -> Reply {
        let request = self.request(method, path).bearer(&member.access);
        if body.is_null() { request } else { request.json(&body) }.send()
    }

    pub fn registration(&self, email: &str, password: &str) -> Request<'_> {
        self.post("/auth/register", json!({"email": email, "password": password}))
    }

    pub fn register(&self, email: &str) -> Member {
        self.registration(email, PASSWORD).send().is(201).into()
    }

    pub fn login(&self, email: &str, password: &str) -> Request<'_> {
        self.post("/auth/login", json!({"email": email, "password": password}))
    }

    /// `field` is `totpCode` or `recoveryCode`.
    pub fn login_with(&self, email: &str, field: &str, code: &str) -> Request<'_> {
        self.post("/auth/login", json!({"email": email, "password": PASSWORD, field: code}))
    }

    pub fn sign_in(&self, email: &str) -> Member {
        self.login(email, PASSWORD).send().is(200).into()
    }

    pub fn staff(&self, email: &str, role: &str) -> Member {
        self.add_user(email, role);
        self.sign_in(email)
    }

    pub fn admin(&self) -> Member {
        self.staff("admin@example.com", "ADMIN")
    }

    pub fn refresh(&self, token: &str) -> Request<'_> {
        self.post("/auth/refresh", json!({"refreshToken": token}))
    }

    pub fn renew(&self, member: &Member) -> Member {
        self.refresh(&member.refresh).send().is(200).into()
    }

    pub fn me(&self, member: &Member) -> Reply {
        self.get("/auth/me").bearer(&member.access).send()
    }

    pub fn change_password(&self, member: &Member, current: &str, new: &str) -> Reply {
        let body = json!({"currentPassword": current, "newPassword": new});
        self.by(member, "POST", "/auth/password", body)
    }

    pub fn forgot(&self, email: &str) -> Reply {
        self.post("/auth/password/forgot", json!({"email": email}))
            .header("Host", "evil.example")
            .send()
    }

    /// To `NEW_PASSWORD`.
    pub fn reset(&self, token: &str) -> Reply {
        self.post("/auth/password/reset", json!({"token": token, "newPassword": NEW_PASSWORD}))
            .send()
    }

    pub fn verify(&self, token: &str) -> Reply {
        self.post("/auth/email/verify", json!({"token": token})).send()
    }

    pub fn verify_as(&self, member: &Member, token: &str) -> Reply {
        self.by(member, "POST", "/auth/email/verify", json!({"token": token}))
    }

    /// Neither token works.
    #[track_caller]
    pub fn assert_signed_out(&self, member: &Member) {
        self.me(member).fails(401, "invalid_token");
        self.refresh(&member.refresh).send().fails(401, "invalid_token");
    }

    /// The code that an authenticator shows `steps` from now.
    pub fn code(&self, secret: &str, steps: i64) -> String {
        totp_code(secret, &self.clock, steps)
    }

    /// Afterwards a stopped clock stands where no code in the window is spent.
    pub fn enroll(&self, member: &Member) -> Enrolled {
        self.enroll_with(member, PASSWORD)
    }

    pub fn enroll_with(&self, member: &Member, password: &str) -> Enrolled {
        let secret = text(
            &self.by(member, "POST", "/auth/2fa/setup", json!({"password": password})).is(200)["secret"],
        );
        let codes = self
            .by(member, "POST", "/auth/2fa/verify", json!({"code": self.code(&secret, 0)}))
            .is(200);
        self.pass(90 * SECOND);
        Enrolled {
            secret,
            recovery_codes: codes["recoveryCodes"].as_array().unwrap().iter().map(text).collect(),
        }
    }
}

pub fn totp_code(secret: &str, clock: &Clock, steps: i64) -> String {
    let step = clock.now().seconds() / 30 + steps;
    google_authenticator::GoogleAuthenticator::new().get_code(secret, step.unsigned_abs()).unwrap()
}
