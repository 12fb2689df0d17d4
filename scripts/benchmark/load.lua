-- wrk's side of the benchmark. The first argument is a file of requests, a line each:
-- a path, a tab and a token. The second says how to use them:
--   read    GET each path in turn, with its token as the bearer
--   cookie  the same, with its token as the Cookie header
--   body    POST a refresh token as JSON, and queue the one that comes back
--   bearer  POST with a token as the bearer, and queue the one that comes back

local queue, first, last = {}, 1, 0
local mode, path, only_reads

local function format(token)
  if mode == "cookie" then
    return wrk.format("GET", path, { Cookie = token })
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
  only_reads = mode == "read" or mode == "cookie"
  for line in io.lines(arguments[1]) do
    local token
    path, token = line:match("(.*)\t(.*)")
    push(format(token))
  end
  -- Without this hook wrk skips the parsing of answers, and still counts their statuses.
  if only_reads then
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

function response(_, _, body)
  push(format(body:match(mode == "body" and '"refreshToken":"([^"]+)"' or '"token":"([^"]+)"')))
end

function done(summary)
  local errors = summary.errors
  local failures = errors.connect + errors.read + errors.write + errors.status + errors.timeout
  print(string.format("RESULT %d %d %d", summary.requests, summary.duration, failures))
end
