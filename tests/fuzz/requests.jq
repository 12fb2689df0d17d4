# From the OpenAPI document, two requests for each route: with every field, and with the required ones.
def sample:
  if test("password"; "i") then "$P"
  elif test("verified|cookies|disabled|others|erase"; "i") then true
  elif test("email"; "i") then "ana@example.com"
  elif test("role") then "SELLER"
  elif . == "refreshToken" then "$R"
  elif . == "token" then "$A"
  elif . == "fields" then { phone: "9 1234 5678", rut: "1-9", street: "<xss>", offers: true }
  elif test("user|actor") then "$U"
  elif test("since|until") then "2024-03-25T10:00:00Z"
  else "123456" end;

.components.schemas as $schemas
| .paths | to_entries[] | (.key | gsub("\\{\\w+\\}"; "$U")) as $path
| .value | to_entries[] | (.key | ascii_upcase) as $method | .value
| ($schemas[.requestBody.content["application/json"].schema["$ref"] // "" | ltrimstr("#/components/schemas/")] // {}) as $body
| (.parameters // [] | map(select(.in == "query") | "\(.name)=\(.name | sample)") | join("&"), .[]) as $query
| ($body.properties // {} | keys), $body.required // []
| "\($method) \($path)?\($query)\n\(map({ (.): sample }) | add // {})\u0000"
