//! A browser's session: the same two tokens, in cookies that scripts cannot read.

use super::cookies::{BROWSER_STAYS_KNOWN, Jar, Kind};
use super::failure::Answer;
use super::notes::Note;
use crate::app::{Accepted, Caller, Changed, Tokens};
use crate::domain::{
    AccessToken, BrowserCookie, RefreshToken, Refusal, RetryKey, Transport, UserId,
};
use std::time::Duration;

/// After a renewal has failed, public pages go without one for this long.
const RENEWAL_PAUSE: Duration = Duration::from_mins(5);

impl Jar<'_> {
    pub fn access_token(&self) -> Option<AccessToken> {
        self.best(Kind::Access, |token| self.sessions().authenticate(token).is_ok())
    }

    pub fn refresh_token(&self) -> Option<RefreshToken> {
        self.best(Kind::Refresh, |token| self.sessions().worth_of(token))
    }

    pub fn holds_session(&self) -> bool {
        [Kind::Access, Kind::Refresh].into_iter().any(|kind| self.values(kind).next().is_some())
    }

    /// The signed-in user by the cookies as they are.
    pub async fn caller_without_renewal(&self, accepted: Accepted) -> Answer<Option<Caller>> {
        let (access, refresh) = (self.access_token(), self.refresh_token());
        Ok(self
            .sessions()
            .authenticate_browser(access.as_ref(), refresh.as_ref(), accepted)
            .await?)
    }

    /// The signed-in user, renewing the cookies if need be.
    pub async fn caller(&self) -> Answer<Caller> {
        match self.caller_without_renewal(Accepted::AccessCookie).await? {
            Some(caller) => Ok(caller),
            None => Ok(self.sessions().caller_of(&self.renew(None).await?)?),
        }
    }

    /// The same, for a page that works without one too.
    pub async fn anyone(&self) -> Answer<Option<Caller>> {
        match self.caller().await {
            Err(failure) if failure.is_signed_out() => Ok(None),
            caller => caller.map(Some),
        }
    }

    /// The same, leaving the cookies as they are.
    pub async fn anyone_as_is(&self) -> Answer<Option<Caller>> {
        match self.caller_without_renewal(Accepted::EitherCookie).await {
            Err(failure) if failure.is_signed_out() => Ok(None),
            caller => caller,
        }
    }

    /// Whom these cookies would act as.
    pub fn holder(&self) -> Answer<Option<UserId>> {
        Ok(self
            .sessions()
            .holder_of(self.access_token().as_ref(), self.refresh_token().as_ref())?)
    }

    /// A failure clears nothing: another tab may have just set a good cookie.
    pub async fn renew(&self, retry_key: Option<RetryKey>) -> Answer<Tokens> {
        let token = self.refresh_token().ok_or(Refusal::InvalidToken)?;
        let tokens = self.sessions().refresh(token, retry_key).await?;
        self.store(&tokens);
        Ok(tokens)
    }

    pub fn spans_subdomains(&self) -> bool {
        self.domain(Kind::Refresh).is_some()
    }

    pub fn is_renewal_paused(&self) -> bool {
        self.values(Kind::Unrenewed).next().is_some()
    }

    pub fn pause_renewal(&self) {
        self.set(Kind::Unrenewed, "1", RENEWAL_PAUSE);
    }

    /// The browser's cookies, each as `name=value`, that the site may see.
    pub fn without_refresh_tokens(&self) -> Vec<String> {
        let is_kept = |pair: &&str| {
            pair.split('=').next().is_some_and(|name| !name.ends_with("jocoso_refresh"))
        };
        self.pairs().filter(|pair| !pair.is_empty()).filter(is_kept).map(str::to_owned).collect()
    }

    /// A cookie for the site. It has the access cookie's name, which every guard passes on to us.
    pub fn pass_for(&self, caller: &Caller) -> Answer<String> {
        Ok(format!("{}={}", self.name(Kind::Access), self.sessions().pass_for(caller)?.expose()))
    }

    pub fn caller_by_pass(&self) -> Answer<Option<Caller>> {
        let shown = self.all(Kind::Access);
        let caller = shown.iter().find_map(|it| self.sessions().caller_by_pass(it).transpose());
        Ok(caller.transpose()?)
    }

    pub fn store(&self, tokens: &Tokens) {
        self.set(Kind::Access, tokens.access.expose(), tokens.access_lifetime);
        self.set(Kind::Refresh, tokens.refresh.expose(), tokens.refresh_lifetime);
        self.keep_marks(tokens.browser.as_ref());
    }

    pub fn keep_marks(&self, cookie: Option<&BrowserCookie>) {
        if let Some(cookie) = cookie {
            self.set(Kind::Browser, cookie.expose(), BROWSER_STAYS_KNOWN);
        }
    }

    /// What a change gave, keeping the cookies of the session that replaced the asking one.
    pub fn keep<T>(&self, changed: Changed<T>) -> T {
        self.keep_renewed(changed.renewed.as_ref());
        changed.value
    }

    pub fn keep_renewed(&self, renewed: Option<&Tokens>) {
        if let Some(tokens) = renewed.filter(|it| it.transport == Transport::Cookies) {
            self.store(tokens);
        }
    }

    /// Keeps a new session, and ends the one whose cookies it overwrites.
    pub async fn replace_session(&self, tokens: &Tokens) -> Answer<()> {
        if let Some(earlier) = self.new_refresh_token().or_else(|| self.refresh_token()) {
            self.sessions().pass_on_clients(&earlier, tokens).await?;
        }
        self.end_sessions().await?;
        self.drop_note(Note::Email);
        self.store(tokens);
        Ok(())
    }

    /// Ends every session that the browser holds, and only then clears the cookies.
    pub async fn log_out(&self) -> Answer<()> {
        self.end_sessions().await.map(|()| self.clear())
    }

    async fn end_sessions(&self) -> Answer<()> {
        // The best first: once that has ended its session, a spent one of the same raises no alarm.
        // This very request may have spent the browser's.
        let best = [self.new_refresh_token(), self.refresh_token()];
        for token in best.into_iter().flatten().chain(self.all(Kind::Refresh)) {
            self.sessions().logout(&token).await?;
        }
        for token in self.all(Kind::Access) {
            match self.sessions().logout_bearer(&token).await {
                Err(error) if error.is(Refusal::InvalidToken) => {}
                outcome => outcome?,
            }
        }
        Ok(())
    }

    /// Kept pages and unfinished sign-ins are bound to this cookie, and are not for whoever comes next.
    pub fn forget_forms(&self) {
        self.unset(Kind::Csrf);
    }

    pub fn clear(&self) {
        self.drop_note(Note::NewEmail);
        self.drop_note(Note::ConsoleForm);
        self.drop_note(Note::Outcome);
        self.drop_note(Note::Email);
        if self.holds_session() {
            self.forget_forms();
            self.set(Kind::Access, "", Duration::ZERO);
            self.set(Kind::Refresh, "", Duration::ZERO);
        }
    }

    /// The refresh token that this answer gives the browser. It is empty when that signs it out.
    pub fn new_refresh_token(&self) -> Option<RefreshToken> {
        self.outgoing(Kind::Refresh).map(Into::into)
    }
}
