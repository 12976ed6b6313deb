<?php
function waiting_for_approval(PDO $db): array
{
    return $db->query(<<<SQL
        SELECT r.*, p.name
        FROM reviews r
        JOIN products p ON p.id = r.product_id
        WHERE NOT r.approved
        SQL)->fetchAll();
}

function moderate(PDO $db, int $id, bool $keep): void
{
    if ($keep) {
        $db->prepare('UPDATE reviews SET approved = true WHERE id = ?')->execute([$id]);
    } else {
        $db->prepare('DELETE FROM reviews WHERE id = ?')->execute([$id]);
    }
}
