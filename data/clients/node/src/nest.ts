import {
  type CanActivate, type DynamicModule, type ExecutionContext, type FactoryProvider, HttpException, Inject,
  Injectable, Logger, Module, SetMetadata, UseGuards, applyDecorators, createParamDecorator,
} from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { Visitor } from './objects.js';
import type { Visit } from './question.js';
import { type Rule, type SomeRoles, onlyRoles } from './rule.js';
import { type GuardOptions, Verifier, bodyOf } from './verifier.js';

export type { Role, Visitor } from './objects.js';
export type { GuardOptions } from './verifier.js';

type Request = Visit & { visitor?: Visitor };

export interface AsyncOptions extends Pick<DynamicModule, 'imports'>, Pick<FactoryProvider, 'inject'> {
  useFactory: FactoryProvider<GuardOptions>['useFactory'];
}

const RULE = Symbol('jocoso rule');
/** Nest quotes this when it is missing. */
const VERIFIER = 'JocosoModule.forRoot()';

@Module({})
export class JocosoModule {
  static forRoot(options: GuardOptions = {}): DynamicModule {
    return JocosoModule.forRootAsync({ useFactory: () => options });
  }

  static forRootAsync({ imports = [], inject = [], useFactory }: AsyncOptions): DynamicModule {
    const warn = (message: string) => Logger.warn(message, 'Jocoso');
    const verifier = async (...injected: unknown[]) => new Verifier(await useFactory(...injected), warn);
    const providers = [{ provide: VERIFIER, inject, useFactory: verifier }];
    return { module: JocosoModule, global: true, imports, providers, exports: [VERIFIER] };
  }
}

/** The decorators below apply it. Applied without one, it admits any role. */
@Injectable()
export class JocosoGuard implements CanActivate {
  /** Nest runs the guard twice when both a controller and its route are marked. */
  private readonly admitted = new WeakSet<Request>();

  constructor(
    @Inject(Reflector) private readonly reflector: Reflector,
    @Inject(VERIFIER) private readonly verifier: Verifier,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    // Elsewhere, the "request" is whatever the client sent.
    if (context.getType() !== 'http') return false;
    const request = context.switchToHttp().getRequest<Request>();
    if (this.admitted.has(request)) return true;

    const targets = [context.getHandler(), context.getClass()];
    const rule = this.reflector.getAllAndOverride<Rule | undefined>(RULE, targets);
    const verdict = await this.verifier.judge(request, rule ?? {});
    if (verdict.admitted) {
      request.visitor = verdict.visitor;
      this.admitted.add(request);
      return true;
    }
    if (!verdict.loginUrl) throw new HttpException(bodyOf(verdict.error), verdict.error.status);
    const response = context.switchToHttp().getResponse<{ header(name: string, value: string): unknown }>();
    response.header('Location', verdict.loginUrl);
    response.header('Cache-Control', 'no-store');
    throw new HttpException('See Other', 303);
  }
}

// Each brings the guard along, so an app that forgets the module fails to start, and is never open.
const guarded = (rule: Rule) => applyDecorators(SetMetadata(RULE, rule), UseGuards(JocosoGuard));

/** Admits these roles. No role includes another. A route's decorator replaces its controller's. */
export const Roles = (...roles: SomeRoles) => guarded(onlyRoles(roles));

/** Admits any role. */
export const SignedIn = () => guarded({});

/** Admits everyone, also while Jocoso is down, and says who is signed in. */
export const OptionalSignIn = () => guarded({ optional: true });

/** The `Visitor` that the guard let in. Under `OptionalSignIn`, it may be undefined. */
export const CurrentVisitor = createParamDecorator(
  (_: unknown, context: ExecutionContext) => context.switchToHttp().getRequest<Request>().visitor,
);
