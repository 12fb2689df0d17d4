-- wrk's side of the benchmark. The first argument is a file of requests, a line each:
-- a path, a tab and a token. The second says how to use them:
--   read    GET each path in turn, with its token as the bearer
--   cookie  the same, with its token as the Cookie header
--   session the same, and each answer must hold a user, since a 200 may be `null`
--   body    POST a refresh token as JSON, and queue the one that comes back
--   bearer  POST with a token as the bearer, and queue the one that comes back

local WANTED = {
  session = '"user":{',
  body = '"refreshToken":"([^"]+)"',
  bearer = '"token":"([^"]+)"',
}

local queue, first, last = {}, 1, 0
local mode, path, only_reads

local function format(token)
  if mode == "cookie" or mode == "session" then
    return wrk.format("GET", path, { Cookie = token })
  elseif path == "/auth/gate" then
    local visit = { Authorization = "Bearer " .. token, ["X-Forwarded-Uri"] = "/cart", ["X-Forwarded-Method"] = "GET" }
    return wrk.format("GET", path, visit)
  elseif mode == "body" then
    return wrk.format("POST", path, { ["Content-Type"] = "application/json" }, '{"refreshToken":"' .. token .. '"}')
  end
  return wrk.format(mode == "read" and "GET" or "POST", path, { Authorization = "Bearer " .. token })
end

local function push(request)
  last = last + 1
  queue[last] = request
end

function init(arguments)
  mode = arguments[2]
  only_reads = mode == "read" or mode == "cookie" or mode == "session"
  for line in io.lines(arguments[1]) do
    local token
    path, token = line:match("(.*)\t(.*)")
    push(format(token))
  end
  -- Without this hook wrk skips the parsing of answers, and still counts their statuses.
  if only_reads and mode ~= "session" then
    response = nil
  end
end

function request()
  local next_request = queue[first]
  queue[first] = nil
  first = first + 1
  if only_reads then
    push(next_request)
  end
  return next_request
end

function response(status, _, body)
  local found = body:match(WANTED[mode])
  if not found then
    print(string.format("an answer lacks what was asked for: %d %s", status, body))
    os.exit(1)
  end
  if not only_reads then
    push(format(found))
  end
end

function done(summary)
  local errors = summary.errors
  local failures = errors.connect + errors.read + errors.write + errors.status + errors.timeout
  print(string.format("RESULT %d %d %d", summary.requests, summary.duration, failures))
end
