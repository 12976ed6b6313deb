using System.Data;
using Dapper;

namespace Shop.Billing;

public class RefundService(IDbConnection db)
{
    public void Refund(int orderId, string actor)
    {
        db.Execute("UPDATE payments SET refunded = true WHERE order_id = @orderId", new { orderId });
        db.Execute("CALL cancel_order(@orderId)", new { orderId });
        db.Execute(
            "INSERT INTO audit_log (actor, action) VALUES (@actor, @action)",
            new { actor, action = $"refunded {orderId}" });
    }
}
