import { contents, empty } from './cart';
import { query } from './db';

// Guests cannot place orders: they sign up first.
export async function checkOut(customerId: number, addressId: number) {
  const items = await contents(customerId);
  const [{ vat_rate }] = await query(
    'SELECT k.vat_rate FROM addresses a JOIN countries k ON k.code = a.country_code WHERE a.id = $1',
    addressId,
  );
  const net = items.reduce((sum, item) => sum + item.price * item.quantity, 0);
  const [{ id }] = await query(
    'INSERT INTO orders (customer_id, address_id, total) VALUES ($1, $2, $3) RETURNING id',
    customerId,
    addressId,
    net * (1 + vat_rate / 100),
  );
  for (const [index, item] of items.entries()) {
    await query(
      'INSERT INTO order_lines (order_id, line_no, product_id, quantity, unit_price) ' +
        'VALUES ($1, $2, $3, $4, $5)',
      id,
      index + 1,
      item.product_id,
      item.quantity,
      item.price,
    );
  }
  await empty(customerId);
  return id;
}
