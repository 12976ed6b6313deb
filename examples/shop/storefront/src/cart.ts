import { query } from './db';

export function contents(customerId: number) {
  return query(
    `SELECT i.product_id, i.quantity, p.name, p.price
     FROM cart_items i
     JOIN products p ON p.id = i.product_id
     WHERE i.customer_id = $1`,
    customerId,
  );
}

export function add(customerId: number, productId: number) {
  return query(
    `INSERT INTO cart_items (customer_id, product_id, quantity) VALUES ($1, $2, 1)
     ON CONFLICT (customer_id, product_id) DO UPDATE SET quantity = cart_items.quantity + 1`,
    customerId,
    productId,
  );
}

export function empty(customerId: number) {
  return query('DELETE FROM cart_items WHERE customer_id = $1', customerId);
}
