package shop.warehouse;

import java.util.List;
import java.util.Map;
import org.springframework.jdbc.core.JdbcTemplate;

/** What is paid for and not yet on its way. */
public record PickList(JdbcTemplate jdbc) {
    public List<Map<String, Object>> waiting() {
        return jdbc.queryForList("""
            SELECT l.order_id, l.line_no, l.quantity, p.sku
            FROM order_lines l
            JOIN orders o ON o.id = l.order_id
            JOIN products p ON p.id = l.product_id
            LEFT JOIN shipment_lines sent ON sent.order_id = l.order_id AND sent.line_no = l.line_no
            WHERE o.status = 'paid' AND sent.shipment_id IS NULL
            """);
    }

    public void markShipped(int orderId) {
        jdbc.update("UPDATE orders SET status = 'shipped' WHERE id = ?", orderId);
    }
}
