using System.Data;
using Dapper;

namespace Shop.Billing;

public class PaymentService(IDbConnection db)
{
    public void Capture(int orderId, decimal amount, string method)
    {
        db.Execute(
            "INSERT INTO payments (order_id, amount, method) VALUES (@orderId, @amount, @method)",
            new { orderId, amount, method });
        db.Execute("UPDATE orders SET status = 'paid' WHERE id = @orderId", new { orderId });
    }

    public IEnumerable<dynamic> Unpaid() => db.Query(@"
        SELECT o.id, o.total
        FROM orders o
        LEFT JOIN payments p ON p.order_id = o.id
        WHERE p.id IS NULL AND o.status = 'new'");
}
