# TODO: send lapsed customers one of the old gift_vouchers.
def lapsed(cursor, before):
    cursor.execute(
        """
        SELECT c.email, max(o.placed_at)
        FROM customers c
        JOIN orders o ON o.customer_id = c.id
        GROUP BY c.email
        HAVING max(o.placed_at) < %s
        """,
        (before,),
    )
    return cursor.fetchall()
