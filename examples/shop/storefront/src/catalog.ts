import { query } from './db';

export function menu() {
  return query(`
    SELECT child.id, child.name, parent.name AS section
    FROM categories child
    LEFT JOIN categories parent ON parent.id = child.parent_id`);
}

export function browse(categoryId: number) {
  return query(
    `SELECT p.id, p.name, p.price, s.on_hand
     FROM products p
     JOIN stock_levels s ON s.product_id = p.id
     WHERE p.category_id = $1 AND NOT p.discontinued`,
    categoryId,
  );
}

export function feedback(productId: number) {
  return query(
    `SELECT r.rating, r.body, c.full_name
     FROM reviews r
     JOIN customers c ON c.id = r.customer_id
     WHERE r.product_id = $1 AND r.approved`,
    productId,
  );
}
