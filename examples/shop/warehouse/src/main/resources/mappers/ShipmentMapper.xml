<?xml version="1.0" encoding="UTF-8"?>
<mapper namespace="shop.warehouse.ShipmentMapper">
  <sql id="trackingColumns">s.carrier, s.tracking_no, s.shipped_at</sql>

  <insert id="create">
    INSERT INTO shipments (carrier, tracking_no, shipped_at) VALUES (#{carrier}, #{trackingNo}, now())
  </insert>

  <insert id="addLine">
    INSERT INTO shipment_lines (shipment_id, order_id, line_no, quantity)
    VALUES (#{shipmentId}, #{orderId}, #{lineNo}, #{quantity})
  </insert>

  <select id="track" resultType="map">
    SELECT <include refid="trackingColumns"/>, l.product_id, sl.quantity
    FROM shipments s
    JOIN shipment_lines sl ON sl.shipment_id = s.id
    JOIN order_lines l ON l.order_id = sl.order_id AND l.line_no = sl.line_no
    <where>
      l.order_id = #{orderId}
      <if test="carrier != null">AND s.carrier = #{carrier}</if>
    </where>
  </select>

  <select id="label" resultType="map">
    SELECT c.full_name, a.street, a.city, a.country_code
    FROM orders o
    JOIN customers c ON c.id = o.customer_id
    JOIN addresses a ON a.id = o.address_id
    WHERE o.id = #{orderId}
  </select>
</mapper>
