# Jocoso in front of https://shop.example.com, for the file provider of Traefik 3.7 or later. It was printed by:
#   jocoso proxy traefik --site 127.0.0.1:3000 --guard /admin=ADMIN --guard /seller=SELLER,ADMIN

http:
  routers:
    jocoso_b4981f_http:
      entryPoints: [web]
      rule: 'Host(`shop.example.com`)'
      middlewares: [jocoso_b4981f_home]
      service: noop@internal

    jocoso_b4981f_host:
      entryPoints: [websecure]
      tls: { certResolver: letsencrypt }
      rule: 'Host(`shop.example.com`)'
      middlewares: [jocoso_b4981f_reread]

    # Of its children, the one with the highest priority that matches counts.
    # After an upgrade to HTTP/2, requests would pass unchecked.
    jocoso_b4981f_upgrade:
      parentRefs: [jocoso_b4981f_host]
      priority: 7
      rule: 'HeaderRegexp(`Upgrade`, `.`) && !HeaderRegexp(`Upgrade`, `(?i)^websocket$`)'
      middlewares: [jocoso_b4981f_400]
      service: noop@internal

    # Jocoso's paths. The rest of /account and /auth is the site's.
    jocoso_b4981f:
      parentRefs: [jocoso_b4981f_host]
      priority: 6
      rule: 'PathRegexp(`^/account(/?$|/(admin|code|confirm|connect|continue|data|delete|denied|email|forgot|icon\.svg|identities|invitation|login|logo|logout|logout-all|name|passkeys|password|register|resend|reset|script\.js|sessions|shop\.css|style\.css|totp|undo|verify)(/|$))|^/auth/(\.well-known/openid-configuration|2fa|confirm|email|identities|introspect|login|logout|logout-all|me|methods|oauth|passkeys|password|refresh|register|revocations|sessions|verify)(/|$)|^/\.well-known/(change-password|jwks\.json)$`)'
      service: jocoso_b4981f

    # The gate judges every path. Only one that is plainly public may do without its answer.
    jocoso_b4981f_doubtful:
      parentRefs: [jocoso_b4981f_host]
      priority: 5
      rule: 'PathRegexp(`(?i)^([^/]|$|[^?]*([^\w./~,@+=:%?\x20\xc0-\xff-]|//|/\.\.?(/|\?|$)|%([^2c89ab]|2[^0]|c[^3]|[89ab][^0-9a-f]|.?$)|/(admin|seller)([^\w-]|$)))`)'
      middlewares: [jocoso_b4981f_clean, jocoso_b4981f_private]
      service: jocoso_b4981f_gated

    jocoso_b4981f_signed_out:
      parentRefs: [jocoso_b4981f_host]
      priority: 4
      rule: '!HeaderRegexp(`Cookie`, `jocoso_(access|refresh)=`) && !HeaderRegexp(`Authorization`, `(?i)^Bearer +eyJ`)'
      middlewares: [jocoso_b4981f_clean]
      service: jocoso_b4981f_site

    jocoso_b4981f_page:
      parentRefs: [jocoso_b4981f_host]
      priority: 2
      rule: 'Method(`GET`) || Method(`HEAD`)'
      middlewares: [jocoso_b4981f_clean]
      service: jocoso_b4981f_gated_while_up

    jocoso_b4981f_other:
      parentRefs: [jocoso_b4981f_host]
      priority: 1
      rule: 'PathPrefix(`/`)'
      middlewares: [jocoso_b4981f_clean]
      service: jocoso_b4981f_gated

  services:
    jocoso_b4981f:
      loadBalancer:
        servers: [{ url: 'http://127.0.0.1:8000' }]

    jocoso_b4981f_site:
      loadBalancer:
        servers: [{ url: 'http://127.0.0.1:3000' }]

    jocoso_b4981f_gated:
      middlewares: [jocoso_b4981f_gate]
      loadBalancer:
        servers: [{ url: 'http://127.0.0.1:3000' }]

    jocoso_b4981f_as_stranger:
      middlewares: [jocoso_b4981f_no_cookies]
      loadBalancer:
        servers: [{ url: 'http://127.0.0.1:3000' }]

    # forwardAuth has no fallback, so these three make one. While Jocoso passes its health check,
    # `_is_up` answers 418 with no request, and that leads to the gate.
    jocoso_b4981f_gated_while_up:
      failover:
        service: jocoso_b4981f_stranger_while_down
        fallback: jocoso_b4981f_gated
        errors: { status: ['418'], maxRequestBodyBytes: 65536 }

    jocoso_b4981f_stranger_while_down:
      failover:
        service: jocoso_b4981f_is_up
        fallback: jocoso_b4981f_as_stranger

    jocoso_b4981f_is_up:
      middlewares: [jocoso_b4981f_418]
      loadBalancer:
        servers: [{ url: 'http://127.0.0.1:8000' }]
        healthCheck: { path: /health, interval: 1s, timeout: 900ms }

  middlewares:
    jocoso_b4981f_home:
      redirectRegex:
        regex: '^[a-z]+://[^/]*'
        replacement: 'https://shop.example.com'
        permanent: true

    # Traefik takes the target x:http://HOST/admin for /, and passes it on whole. A redirect that
    # changes nothing makes it read the target again, as a plain path.
    jocoso_b4981f_reread:
      redirectRegex: { regex: '^(.)', replacement: '${1}' }

    # An empty value removes a header.
    jocoso_b4981f_clean:
      headers:
        customRequestHeaders:
          # Many backends read X_User_Role and X.User.Role as X-User-Role.
          {{- $marks := list "-" "_" "." }}
          {{- range $a := $marks }}{{ range $b := $marks }}
          {{- range $name := list "Id" "Email" "Role" "Name" }}
          X{{ $a }}User{{ $b }}{{ $name }}: ''
          {{- end }}
          {{- range $c := $marks }}
          X{{ $a }}User{{ $b }}Email{{ $c }}Verified: ''
          X{{ $a }}User{{ $b }}External{{ $c }}Id: ''
          {{- end }}
          {{- end }}{{ end }}
          # Traefik believes these from a CDN, which passes on what the visitor wrote.
          X-Forwarded-Uri: ''
          X-Forwarded-Method: ''
          X-Forwarded-Prefix: ''
          X-Forwarded-Host: 'shop.example.com'
          X-Forwarded-Proto: https
          Forwarded: ''
          # Some frameworks route by these in place of the path that was checked.
          X-Original-Url: ''
          X-Rewrite-Url: ''
          # Traefik cannot remove one cookie, so the gate answers with all but the refresh token.
          Sec-Site-Cookies: all

    jocoso_b4981f_gate:
      forwardAuth:
        address: 'http://127.0.0.1:8000/auth/gate?guard=/admin=ADMIN&guard=/seller=SELLER,ADMIN'
        trustForwardHeader: true
        # It also removes the visitor's own, with any mark in place of a hyphen.
        authResponseHeadersRegex: '(?i)^(X[^a-z0-9]User[^a-z0-9]|Cookie$)'
        maxResponseBodySize: 1048576

    jocoso_b4981f_private:
      headers:
        customResponseHeaders: { Cache-Control: 'private, no-store' }

    # The site gets no cookie, and so must not replace the visitor's with new ones.
    jocoso_b4981f_no_cookies:
      headers:
        customRequestHeaders: { Cookie: '' }
        customResponseHeaders: { Set-Cookie: '' }

    # No request comes from this address, so each gets the status.
    jocoso_b4981f_400:
      ipAllowList: { sourceRange: [0.0.0.0/32], rejectStatusCode: 400 }

    jocoso_b4981f_418:
      ipAllowList: { sourceRange: [0.0.0.0/32], rejectStatusCode: 418 }
