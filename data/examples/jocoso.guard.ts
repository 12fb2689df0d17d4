import {
  type CanActivate, type ExecutionContext, Injectable, Logger, type OnModuleInit,
  ServiceUnavailableException, SetMetadata, UnauthorizedException,
} from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { createRemoteJWKSet, jwtVerify } from 'jose';

export type Role = 'ADMIN' | 'SELLER' | 'CUSTOMER';
export type Claims = { sub: string; sid: string; email: string; role: Role };
export const Roles = (...roles: Role[]) => SetMetadata('roles', roles);

const { AUTH_URL = 'http://127.0.0.1:8000', AUTH_SERVICE_TOKEN } = process.env;
const POLL_MS = 2_000;
const STALE_MS = 10_000;
const EXPECTED = { algorithms: ['ES256'], issuer: 'jocoso', audience: 'jocoso' };
const keys = createRemoteJWKSet(new URL('/.well-known/jwks.json', AUTH_URL), {
  cooldownDuration: 1_000,
  cacheMaxAge: 60_000,
});

@Injectable()
export class JocosoGuard implements CanActivate, OnModuleInit {
  private revoked = new Set<string>();
  private etag = '';
  private checkedAt = -Infinity;

  constructor(private readonly reflector: Reflector) {}

  async canActivate(context: ExecutionContext) {
    const targets = [context.getHandler(), context.getClass()];
    const roles = this.reflector.getAllAndOverride<Role[] | undefined>('roles', targets);
    if (!roles) return true;
    // An old list could be hiding a revocation.
    if (performance.now() - this.checkedAt > STALE_MS) throw new ServiceUnavailableException();

    const request = context.switchToHttp().getRequest();
    const token = /^Bearer (.+)$/i.exec(request.headers.authorization ?? '')?.[1] ?? '';
    const verified = await jwtVerify<Claims>(token, keys, EXPECTED).catch(() => null);
    if (!verified || this.revoked.has(verified.payload.sid)) throw new UnauthorizedException();
    request.user = verified.payload;
    return roles.includes(verified.payload.role);
  }

  async onModuleInit() {
    await this.poll().catch((error) => Logger.warn(`no revocation list: ${error}`, 'Jocoso'));
    setTimeout(() => this.onModuleInit(), POLL_MS).unref();
  }

  private async poll() {
    const answer = await fetch(new URL('/auth/revocations', AUTH_URL), {
      headers: { Authorization: `Bearer ${AUTH_SERVICE_TOKEN}`, 'If-None-Match': this.etag },
      signal: AbortSignal.timeout(POLL_MS),
    });
    if (answer.status !== 304) {
      if (!answer.ok) throw new Error(await answer.text());
      this.revoked = new Set(((await answer.json()) as { sessionIds: string[] }).sessionIds);
      this.etag = answer.headers.get('ETag') ?? '';
    }
    this.checkedAt = performance.now();
  }
}
