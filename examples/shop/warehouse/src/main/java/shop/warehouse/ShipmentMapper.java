package shop.warehouse;

import java.util.List;
import java.util.Map;

public interface ShipmentMapper {
    void create(String carrier, String trackingNo);

    void addLine(int shipmentId, int orderId, int lineNo, int quantity);

    List<Map<String, Object>> track(int orderId, String carrier);

    Map<String, Object> label(int orderId);
}
