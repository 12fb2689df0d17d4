import express from 'express';
import { jocoso } from 'jocoso/express';

const app = express();
const auth = jocoso({ url: process.env.AUTH_URL });

app.all('/orders', auth.roles('SELLER', 'ADMIN'), (request, response) => {
  response.json({ seller: request.visitor?.email });
});

app.get('/', auth.optionalSignIn(), ({ visitor }, response) => {
  response.type('text').send(visitor?.name ? `Hola ${visitor.name}` : 'Hola');
});

app.get('/profile', auth.signedIn(), (request, response) => {
  response.json(request.visitor);
});

app.listen(Number(process.env.PORT ?? 3000), '127.0.0.1');
