<?php
function oldest_waiting(PDO $db): array
{
    return $db->query('SELECT id, email, total FROM open_orders ORDER BY placed_at LIMIT 20')->fetchAll();
}

function find_customer(PDO $db, string $email): array
{
    $statement = $db->prepare('SELECT id, full_name, created_at FROM customers WHERE email = ?');
    $statement->execute([$email]);
    return $statement->fetch();
}
