<?php
/**
 * What customers read, in Spanish.
 *
 * @package Jocoso
 */

declare(strict_types=1);

return array(
	'Sign in'                                      => 'Iniciar sesión',
	'Try again'                                    => 'Intentar de nuevo',
	'Back to the shop'                             => 'Volver a la tienda',
	'Signing in did not work.'                     => 'No pudimos iniciar tu sesión.',
	'Please ask the shop to connect your account.' => 'Pídele a la tienda que conecte tu cuenta.',
);
