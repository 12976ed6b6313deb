id: database
language: any

rules:
  - id: query_in_loop
    severity: warning
    message: Query inside a loop
    note: Each turn is a round trip to the database. Fetch the rows at once with a join or IN, or write in a batch.
    query: >
      match call@AnyCall when call.runs_query && call.in_loop
      && !call.text.matches(`(?i)^[^(]*(batch|bulk|(create|insert|upsert|execute|save)_?(many|all|list))\w{0,40}\(`)

  - id: missing_where
    severity: error
    message: UPDATE or DELETE with no WHERE
    note: It changes every row of the table.
    query: match statement@SqlStatement when statement.lacks_where

  - id: select_star
    severity: info
    message: SELECT * reads every column
    note: Name the columns, so that a change to the table cannot change the result unseen.
    query: match statement@SqlStatement when statement.selects_star

  - id: concatenated_value
    severity: warning
    message: Value concatenated into SQL
    note: Pass it as a parameter. A value from outside could change the statement.
    query: match value@SqlValue when !value.is_safe
