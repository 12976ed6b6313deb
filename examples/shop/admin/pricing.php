<?php
function price_list(PDO $db): array
{
    $sql = 'SELECT p.sku, p.price, c.name FROM products p';
    $sql .= ' JOIN categories c ON c.id = p.category_id';
    return $db->query($sql)->fetchAll();
}

function set_price(PDO $db, string $actor, string $sku, float $price): void
{
    $db->prepare('UPDATE products SET price = ? WHERE sku = ?')->execute([$price, $sku]);
    $db->prepare('INSERT INTO audit_log (actor, action) VALUES (?, ?)')->execute([$actor, "repriced $sku"]);
}
