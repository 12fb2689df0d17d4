"""A Flask app on Authlib."""

import os
import secrets

from authlib.integrations.flask_client import OAuth
from flask import Flask, redirect, session, url_for

app = Flask(__name__)
app.secret_key = secrets.token_hex()
jocoso = OAuth(app).register(
    "jocoso",
    client_id=os.environ["CLIENT_ID"],
    client_secret=os.environ["CLIENT_SECRET"],
    server_metadata_url=os.environ["ISSUER"] + "/.well-known/openid-configuration",
    client_kwargs={"scope": "openid email profile offline_access", "code_challenge_method": "S256"},
)


@app.get("/login")
def login():
    return jocoso.authorize_redirect(url_for("callback", _external=True))


@app.get("/callback")
def callback():
    session["token"] = jocoso.authorize_access_token()
    session["claims"] = session["token"].pop("userinfo")
    return redirect("/")


@app.get("/")
def who():
    token = session["token"]
    return {
        "id_token": session["claims"],
        "userinfo": jocoso.userinfo(token=token),
        "access_token": token["access_token"],
    }


@app.get("/refresh")
def refresh():
    session["token"] = jocoso.fetch_access_token(
        grant_type="refresh_token", refresh_token=session["token"]["refresh_token"]
    )
    return redirect("/")


@app.get("/logout")
def logout():
    id_token = session.pop("token")["id_token"]
    return jocoso.logout_redirect(url_for("bye", _external=True), id_token_hint=id_token)


@app.get("/bye")
def bye():
    jocoso.validate_logout_response()
    return "bye"


app.run("127.0.0.1", int(os.environ["PORT"]))
