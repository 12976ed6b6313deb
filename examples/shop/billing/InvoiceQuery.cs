using System.Data;
using Dapper;

namespace Shop.Billing;

public class InvoiceQuery(IDbConnection db)
{
    public IEnumerable<dynamic> Lines(int orderId) => db.Query("""
        SELECT c.full_name, p.name, l.quantity, l.unit_price
        FROM orders o
        JOIN customers c ON c.id = o.customer_id
        JOIN order_lines l ON l.order_id = o.id
        JOIN products p ON p.id = l.product_id
        WHERE o.id = @orderId
        """, new { orderId });
}
