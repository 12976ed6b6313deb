CREATE TABLE customers (
  id serial PRIMARY KEY,
  email varchar(254) NOT NULL UNIQUE,
  full_name varchar(120) NOT NULL,
  fax varchar(30),
  created_at timestamp NOT NULL DEFAULT now()
);

CREATE TABLE addresses (
  id serial PRIMARY KEY,
  customer_id integer NOT NULL REFERENCES customers (id),
  street varchar(200) NOT NULL,
  city varchar(80) NOT NULL,
  country_code char(2) NOT NULL
);

CREATE TABLE countries (
  code char(2) PRIMARY KEY,
  name varchar(80) NOT NULL,
  vat_rate numeric(4, 2) NOT NULL
);

CREATE TABLE categories (
  id serial PRIMARY KEY,
  parent_id integer REFERENCES categories (id),
  name varchar(80) NOT NULL
);

CREATE TABLE products (
  id serial PRIMARY KEY,
  category_id integer NOT NULL REFERENCES categories (id),
  sku varchar(32) NOT NULL UNIQUE,
  name varchar(200) NOT NULL,
  price numeric(10, 2) NOT NULL,
  discontinued boolean NOT NULL DEFAULT false
);

CREATE TABLE price_history (
  product_id integer NOT NULL REFERENCES products (id),
  old_price numeric(10, 2) NOT NULL,
  changed_at timestamp NOT NULL
);

CREATE TABLE reviews (
  id serial PRIMARY KEY,
  product_id integer NOT NULL REFERENCES products (id),
  customer_id integer NOT NULL REFERENCES customers (id),
  rating smallint NOT NULL,
  body text,
  approved boolean NOT NULL DEFAULT false
);

CREATE TABLE cart_items (
  customer_id integer NOT NULL REFERENCES customers (id),
  product_id integer NOT NULL REFERENCES products (id),
  quantity integer NOT NULL,
  PRIMARY KEY (customer_id, product_id)
);

CREATE TABLE orders (
  id serial PRIMARY KEY,
  customer_id integer NOT NULL REFERENCES customers (id),
  address_id integer NOT NULL REFERENCES addresses (id),
  status varchar(20) NOT NULL DEFAULT 'new',
  total numeric(10, 2) NOT NULL,
  placed_at timestamp NOT NULL DEFAULT now()
);
CREATE INDEX orders_placed_at ON orders (placed_at);

CREATE TABLE order_lines (
  order_id integer NOT NULL REFERENCES orders (id),
  line_no integer NOT NULL,
  product_id integer NOT NULL REFERENCES products (id),
  quantity integer NOT NULL,
  unit_price numeric(10, 2) NOT NULL,
  PRIMARY KEY (order_id, line_no)
);

CREATE TABLE payments (
  id serial PRIMARY KEY,
  order_id integer NOT NULL REFERENCES orders (id),
  amount numeric(10, 2) NOT NULL,
  method varchar(20) NOT NULL,
  refunded boolean NOT NULL DEFAULT false,
  paid_at timestamp NOT NULL DEFAULT now()
);

CREATE TABLE stock_levels (
  product_id integer PRIMARY KEY REFERENCES products (id),
  on_hand integer NOT NULL,
  reorder_point integer NOT NULL
);

CREATE TABLE shipments (
  id serial PRIMARY KEY,
  carrier varchar(40) NOT NULL,
  tracking_no varchar(60),
  shipped_at timestamp
);

CREATE TABLE shipment_lines (
  shipment_id integer NOT NULL REFERENCES shipments (id),
  order_id integer NOT NULL,
  line_no integer NOT NULL,
  quantity integer NOT NULL,
  PRIMARY KEY (shipment_id, order_id, line_no),
  FOREIGN KEY (order_id, line_no) REFERENCES order_lines (order_id, line_no)
);

CREATE TABLE audit_log (
  id serial PRIMARY KEY,
  actor varchar(120) NOT NULL,
  action varchar(200) NOT NULL,
  logged_at timestamp NOT NULL DEFAULT now()
);

CREATE TABLE gift_vouchers (
  code varchar(16) PRIMARY KEY,
  customer_id integer REFERENCES customers (id),
  balance numeric(10, 2) NOT NULL
);

CREATE VIEW open_orders AS
SELECT o.id, o.placed_at, o.total, c.email
FROM orders o
JOIN customers c ON c.id = o.customer_id
WHERE o.status IN ('new', 'paid');

CREATE PROCEDURE cancel_order(cancelled_id integer) LANGUAGE plpgsql AS $$
BEGIN
  UPDATE stock_levels s SET on_hand = s.on_hand + l.quantity
  FROM order_lines l
  WHERE l.product_id = s.product_id AND l.order_id = cancelled_id;

  UPDATE orders SET status = 'cancelled' WHERE id = cancelled_id;
END;
$$;

CREATE FUNCTION keep_old_price() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO price_history (product_id, old_price, changed_at) VALUES (OLD.id, OLD.price, now());
  RETURN NEW;
END;
$$;

CREATE TRIGGER products_price_changed AFTER UPDATE OF price ON products
FOR EACH ROW EXECUTE FUNCTION keep_old_price();
