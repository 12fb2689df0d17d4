<?php

declare(strict_types=1);

require __DIR__ . '/jocoso.php';

header('Content-Type: text/plain; charset=utf-8');

switch (parse_url($_SERVER['REQUEST_URI'], PHP_URL_PATH)) {
    case '/orders':
        $seller = Jocoso\requireVisitor('SELLER', 'ADMIN');
        echo json_encode(['seller' => $seller->email]);
        break;
    case '/':
        $visitor = Jocoso\optionalVisitor();
        echo $visitor?->name ? "Hola $visitor->name" : 'Hola';
        break;
    case '/profile':
        echo json_encode(Jocoso\requireVisitor());
        break;
    default:
        http_response_code(404);
}
