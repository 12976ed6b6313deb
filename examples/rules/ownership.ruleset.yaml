id: ownership
language: any

rules:
  - id: only_billing_writes_payments
    severity: error
    message: Only billing/ may write payments
    note: Call the billing service, which keeps the ledger in step.
    query: >
      match table@TableReference
      when table.writes.contains('payments') && !table.file.matches(`^billing/`)
