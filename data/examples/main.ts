import { Controller, Get, Module, Req } from '@nestjs/common';
import { APP_GUARD, NestFactory } from '@nestjs/core';
import { type Claims, JocosoGuard, Roles } from './jocoso.guard.js';

@Controller()
class ShopController {
  @Get('products')
  products() {
    return ['mate', 'bombilla'];
  }

  @Get('orders')
  @Roles('SELLER', 'ADMIN')
  orders(@Req() request: { user: Claims }) {
    return { seller: request.user.email };
  }
}

@Module({
  controllers: [ShopController],
  providers: [{ provide: APP_GUARD, useClass: JocosoGuard }],
})
class ShopModule {}

NestFactory.create(ShopModule).then((app) => app.listen(process.env.PORT ?? 3000, '127.0.0.1'));
