# shellcheck shell=bash
# Shared by the scripts, which run from the repository's root.

fail() {
  echo "error: $*" >&2
  exit 1
}

# need_command COMMAND DEBIAN_PACKAGE
need_command() {
  command -v "$1" >/dev/null && return
  command -v apt-get >/dev/null || fail "$1 is missing; install the package $2"
  local as_root=()
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$2"
}

# Sets JOCOSO_BIN to a release build, unless it names a binary already.
need_release_binary() {
  [ -z "${JOCOSO_BIN:-}" ] || return 0
  cargo build --release --locked
  JOCOSO_BIN="$(realpath "${CARGO_TARGET_DIR:-target}")/release/jocoso"
}

# Makes the virtual environment $venv under target/, with the packages of a requirements file.
need_python_packages() {
  python3 -c 'import ensurepip' 2>/dev/null || need_command python3-venv-is-missing python3-venv
  venv="$PWD/target/venv-$(basename "$1" .txt)"
  [ -x "$venv/bin/pip" ] || python3 -m venv "$venv"
  "$venv/bin/pip" install --quiet --requirement "$1"
}

# Runs `jocoso serve` on a free loopback port, and sets $server_pid and $url. Its log goes to $1.
start_server() {
  "$JOCOSO_BIN" serve --listen 127.0.0.1:0 >"$1" 2>&1 &
  server_pid=$!
  for _ in $(seq 600); do
    url=$(sed -n 's/^Listening on //p' "$1")
    [ -z "$url" ] || return 0
    kill -0 "$server_pid" 2>/dev/null || break
    sleep 0.1
  done
  fail "the server did not start: $(cat "$1")"
}
