import { All, Controller, Get, Header, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { CurrentVisitor, JocosoModule, OptionalSignIn, Roles, SignedIn, type Visitor } from 'jocoso/nest';

@Controller()
class ShopController {
  @Get()
  @Header('Content-Type', 'text/plain; charset=utf-8')
  @OptionalSignIn()
  home(@CurrentVisitor() visitor?: Visitor) {
    return visitor?.name ? `Hola ${visitor.name}` : 'Hola';
  }

  @Get('profile')
  @SignedIn()
  profile(@CurrentVisitor() visitor: Visitor) {
    return visitor;
  }

  @All('orders')
  @Roles('SELLER', 'ADMIN')
  orders(@CurrentVisitor() visitor: Visitor) {
    return { seller: visitor.email };
  }
}

@Module({
  imports: [JocosoModule.forRoot({ url: process.env.AUTH_URL })],
  controllers: [ShopController],
})
class ShopModule {}

NestFactory.create(ShopModule).then((app) => app.listen(process.env.PORT ?? 3000, '127.0.0.1'));
