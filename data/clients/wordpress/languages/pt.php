<?php
/**
 * What customers read, in Portuguese.
 *
 * @package Jocoso
 */

declare(strict_types=1);

return array(
	'Sign in'                                      => 'Entrar',
	'Try again'                                    => 'Tentar de novo',
	'Back to the shop'                             => 'Voltar para a loja',
	'Signing in did not work.'                     => 'Não foi possível entrar.',
	'Please ask the shop to connect your account.' => 'Peça à loja que conecte sua conta.',
);
