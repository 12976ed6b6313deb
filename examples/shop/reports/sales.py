def best_sellers(cursor, since):
    cursor.execute(
        """
        WITH sold AS (
            SELECT l.product_id, sum(l.quantity * l.unit_price) AS revenue
            FROM order_lines l
            JOIN orders o ON o.id = l.order_id
            WHERE o.placed_at >= %s AND o.status <> 'cancelled'
            GROUP BY l.product_id
        )
        SELECT p.name, c.name, sold.revenue
        FROM sold
        JOIN products p ON p.id = sold.product_id
        JOIN categories c ON c.id = p.category_id
        ORDER BY sold.revenue DESC
        """,
        (since,),
    )
    return cursor.fetchall()


def takings_by_country(cursor):
    cursor.execute(
        "SELECT k.name, sum(p.amount) FROM payments p "
        "JOIN orders o ON o.id = p.order_id "
        "JOIN addresses a ON a.id = o.address_id "
        "JOIN countries k ON k.code = a.country_code "
        "WHERE NOT p.refunded GROUP BY k.name"
    )
    return cursor.fetchall()
