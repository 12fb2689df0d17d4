from dataclasses import asdict

from flask import Flask, Response

from jocoso_guard import optional_visitor, require_visitor

app = Flask(__name__)


@app.route("/orders", methods=["GET", "POST"])
def orders() -> dict[str, str]:
    return {"seller": require_visitor("SELLER", "ADMIN").email}


@app.get("/")
def home() -> Response:
    visitor = optional_visitor()
    greeting = f"Hola {visitor.name}" if visitor and visitor.name else "Hola"
    return Response(greeting, mimetype="text/plain")


@app.get("/profile")
def profile() -> dict[str, str]:
    return asdict(require_visitor())
