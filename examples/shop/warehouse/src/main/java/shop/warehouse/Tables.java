package shop.warehouse;

final class Tables {
    static final String STOCK = "stock_levels";

    private Tables() {}
}
