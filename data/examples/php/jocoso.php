<?php

// Asks Jocoso who is behind this request. Needs PHP 8.1 and its curl extension.

declare(strict_types=1);

namespace Jocoso;

const SESSION_COOKIE = '/^(__Host-|__Secure-)?jocoso_(access|refresh)=[\w.-]+$/';
// These say which site caused the request, and whether it opens a page.
const PASSED_ON = ['accept', 'origin', 'sec-fetch-mode', 'sec-fetch-site', 'sec-websocket-version', 'user-agent'];

final class Visitor
{
    public function __construct(
        public readonly string $id,
        public readonly string $email,
        public readonly string $role,
        public readonly string $name,
    ) {
    }
}

/** Ends the request unless the visitor has one of these roles, or any if none is listed. */
function requireVisitor(string ...$roles): Visitor
{
    [$status, $headers] = ask($roles ? ['roles' => implode(',', $roles)] : []);
    if ($visitor = visitorIn($status, $headers)) {
        return $visitor;
    }
    if ($status === 401 && isset($headers['x-login-url'])) {
        header("Location: {$headers['x-login-url']}", true, 303);
    } else {
        http_response_code(in_array($status, [401, 403], true) ? $status : 503);
    }
    exit;
}

/** Null if the visitor is signed out, or Jocoso is down. */
function optionalVisitor(): ?Visitor
{
    return visitorIn(...ask(['optional' => 'true']));
}

/**
 * @param array<string, string> $query
 * @return array{int, array<string, string>} The status, which is 0 for no answer, and the headers.
 */
function ask(array $query): array
{
    $curl = curl_init((getenv('AUTH_URL') ?: 'http://127.0.0.1:8000') . '/auth/verify?' . http_build_query($query));
    curl_setopt_array($curl, [
        CURLOPT_HTTPHEADER => headersAboutRequest(),
        CURLOPT_HEADER => true,
        CURLOPT_RETURNTRANSFER => true,
        CURLOPT_TIMEOUT => 2,
        // Or a proxy named in the environment would see the tokens.
        CURLOPT_PROXY => '',
    ]);
    $answer = curl_exec($curl);
    if (!is_string($answer)) {
        return [0, []];
    }
    preg_match_all('/^([\w-]+): *(.*)\r$/m', substr($answer, 0, curl_getinfo($curl, CURLINFO_HEADER_SIZE)), $found);
    return [curl_getinfo($curl, CURLINFO_RESPONSE_CODE), array_change_key_case(array_combine($found[1], $found[2]))];
}

/** @return list<string> */
function headersAboutRequest(): array
{
    $sent = array_change_key_case(getallheaders());
    $cookies = array_map('trim', explode(';', $sent['cookie'] ?? ''));
    $about = array_filter(array_intersect_key($sent, array_flip(PASSED_ON)) + [
        'authorization' => stripos($sent['authorization'] ?? '', 'Bearer ') === 0 ? $sent['authorization'] : '',
        'cookie' => implode('; ', preg_grep(SESSION_COOKIE, $cookies) ?: []),
        // Never the client's own: with a false method, a forged POST would skip the origin check.
        'x-forwarded-method' => $_SERVER['REQUEST_METHOD'],
        'x-forwarded-proto' => in_array($_SERVER['HTTPS'] ?? '', ['', 'off'], true) ? 'http' : 'https',
        'x-forwarded-host' => $sent['host'] ?? '',
        'x-forwarded-uri' => $_SERVER['REQUEST_URI'],
        'x-forwarded-for' => $_SERVER['REMOTE_ADDR'],
    ]);
    return array_map(fn (string $name): string => "$name: $about[$name]", array_keys($about));
}

/** @param array<string, string> $headers */
function visitorIn(int $status, array $headers): ?Visitor
{
    if ($status !== 200 || !isset($headers['x-user-id'])) {
        return null;
    }
    $field = fn (string $name): string => rawurldecode($headers["x-user-$name"] ?? '');
    return new Visitor($field('id'), $field('email'), $field('role'), $field('name'));
}
