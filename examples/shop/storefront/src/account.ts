import { query } from './db';

export function signUp(email: string, name: string) {
  return query('INSERT INTO customers (email, full_name) VALUES ($1, $2)', email, name);
}

export function addAddress(customerId: number, street: string, city: string, country: string) {
  return query(
    'INSERT INTO addresses (customer_id, street, city, country_code) VALUES ($1, $2, $3, $4)',
    customerId,
    street,
    city,
    country,
  );
}

export function history(email: string) {
  return query(
    `SELECT o.id, o.status, o.total, o.placed_at
     FROM orders o
     JOIN customers c ON c.id = o.customer_id
     WHERE c.email = $1
     ORDER BY o.placed_at DESC`,
    email,
  );
}

export function cancel(orderId: number) {
  return query('CALL cancel_order($1)', orderId);
}

export function rate(customerId: number, productId: number, rating: number, body: string) {
  return query(
    'INSERT INTO reviews (customer_id, product_id, rating, body) VALUES ($1, $2, $3, $4)',
    customerId,
    productId,
    rating,
    body,
  );
}

export function shipsTo() {
  return query('SELECT code, name FROM countries ORDER BY name');
}
