package shop.warehouse;

import java.util.List;
import org.springframework.jdbc.core.JdbcTemplate;

public record StockRepository(JdbcTemplate jdbc) {
    public void take(int productId, int quantity) {
        jdbc.update("UPDATE " + Tables.STOCK + " SET on_hand = on_hand - ? WHERE product_id = ?", quantity, productId);
    }

    public List<String> runningLow(boolean includeDiscontinued) {
        StringBuilder sql = new StringBuilder("SELECT p.sku FROM products p ");
        sql.append("JOIN stock_levels s ON s.product_id = p.id ");
        sql.append("WHERE s.on_hand < s.reorder_point");
        if (!includeDiscontinued) {
            sql.append(" AND NOT p.discontinued");
        }
        return jdbc.queryForList(sql.toString(), String.class);
    }
}
