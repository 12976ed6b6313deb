/** Each joins trips to boats in its language's own ways, and names crew only where it must not count. */
export const PROGRAMS = {
  'A.java': `class A { char q = '"'; /* "SELECT * FROM crew" */ String s = """\n  SELECT 1 FROM trips t\n  """ + "JOIN boats b ON b.id = t.boat_id"; }`,
  'a.kt':
    'fun f(n: Int) = """\n |SELECT 1 FROM trips t JOIN boats b\n |ON b.id = t.boat_id WHERE fare > $n AND name = ${q("x")}""".trimMargin() // DELETE FROM crew',
  'a.scala': 'val q = sql"""select 1 from trips t join boats b on b.id = t.boat_id where fare > $n"""',
  'a.groovy':
    "def q = '''SELECT 1 FROM trips t '''\nq += \"JOIN boats b ON b.id = t.boat_id WHERE fare > ${n}\"",
  'A.cs':
    'class A { void M() { var sb = new StringBuilder();\n sb.AppendLine(@"SELECT ""fare"" FROM trips t");\n sb.Append($"JOIN boats b ON b.id = t.boat_id WHERE fare > {n}"); } }',
  'B.cs':
    'class B { const string Q = """\n SELECT "fare" FROM trips t JOIN boats b ON b.id = t.boat_id\n """; }',
  'a.vb':
    'Sub Run()\n  \' DELETE FROM crew\n  Dim s As String = "SELECT 1 FROM trips t" & vbCrLf & _\n    "JOIN boats b "\n  s &= "ON b.id = t.boat_id"\nEnd Sub',
  'a.ts':
    'const r = /"/; const q = sql`SELECT 1 FROM trips t ${wide ? `JOIN boats b ON b.id = t.boat_id` : ""}`;',
  'a.jsx':
    "const A = () => <p>It's the crew</p>;\nconst q = ['SELECT 1 FROM trips t', 'JOIN boats b', 'ON b.id = t.boat_id'].join(' ');",
  'a.py':
    'def f(c):\n    """SELECT * FROM crew"""\n    c.execute(\n        "SELECT 1 FROM trips t "  # crew\n        f"JOIN boats b ON b.id = t.boat_id WHERE fare > {n:d}"\n    )\n',
  'a.php':
    "<b>Don't SELECT * FROM crew</b><?php\n$q = 'SELECT 1 FROM trips t WHERE fare > ' . (int)$n . ' AND t.boat_id IN ';\n$q .= \"(SELECT id FROM boats WHERE name = '{$a['x']}')\"; ?>",
  'a.rb':
    '=begin\n"DELETE FROM crew"\n=end\nrun(<<~SQL.squish, 1)\n  SELECT 1 FROM trips t JOIN boats b ON b.id = t.boat_id WHERE fare > #{n}\nSQL\n',
  'a.ps1':
    '<# "DELETE FROM crew" #>\n$q = @"\nSELECT 1 FROM trips t JOIN boats b ON b.id = t.boat_id WHERE fare > $n\n"@',
  'a.pas':
    "{ 'DELETE FROM crew' }\nq := 'SELECT 1 FROM trips t JOIN boats b ' +\n 'ON name = ''x'' AND b.id = t.boat_id';",
  'a.dart': "final q = 'SELECT 1 FROM trips t '\n 'JOIN boats b ON b.id = t.boat_id WHERE fare > $n';",
  'a.lua':
    '-- "DELETE FROM crew"\nlocal q = [[SELECT 1 FROM trips t ]] .. "JOIN boats b ON b.id = t.boat_id"',
  'a.R': 'q <- paste("SELECT 1 FROM trips t", "JOIN boats b ON b.id = t.boat_id") # "DELETE FROM crew"',
  'a.swift':
    'let q = "SELECT 1 FROM trips t \\(hint("a")) " + """\n JOIN boats b ON b.id = t.boat_id WHERE fare > \\(n)\n """ // DELETE FROM crew',
  'a.m': '[db run:@"SELECT 1 FROM trips t " @"JOIN boats b ON b.id = t.boat_id"];',
  'a.jsp':
    '<%-- <sql:update>DELETE FROM crew</sql:update> --%><sql:query var="r">\nSELECT 1 FROM trips t <c:if test="${n > 1}">JOIN boats b ON b.id = t.boat_id</c:if>\nWHERE fare > ${n} <sql:param value="1"/></sql:query>',
  'a.cfm':
    '<p>It\'s <!--- <cfquery>DELETE FROM crew</cfquery> ---></p>\n<cfquery name="crew">SELECT 1 FROM trips t #hint# <cfif n gt 1>JOIN boats b ON b.id = t.boat_id</cfif>\nWHERE fare > <cfqueryparam value="#n#"></cfquery>\n<cfquery dbtype="query">SELECT * FROM crew</cfquery>',
  'a.cfc':
    'component { function f() { queryExecute("SELECT 1 FROM trips t " & "JOIN boats b ON b.id = t.boat_id"); } }',
  'a.sqlrpgle':
    "**free\n// exec sql delete from crew\nexec sql select fare into :n from trips t // it's\n  join boats b on b.id = t.boat_id;",
  'b.sqlrpgle':
    '      * EXEC SQL DELETE FROM crew\n     C/EXEC SQL\n     C+ SELECT fare INTO :N FROM trips t\n     C* JOIN crew\n     C+ JOIN boats b ON b.id = t.boat_id\n     C/END-EXEC',
  'a.pli':
    '/* EXEC SQL DELETE FROM crew; */ EXEC SQL SELECT fare INTO :N FROM trips t, boats b WHERE b.id = t.boat_id;',
  'a.sqlprc': 'CREATE PROCEDURE p() BEGIN SELECT 1 FROM trips t JOIN boats b ON b.id = t.boat_id; END',
  'a.sqlj':
    'class A { void f() { #sql { SELECT 1 INTO :n FROM trips t JOIN boats b ON b.id = t.boat_id }; } }',
  'a.ksh':
    'sqlplus -s u <<-!\n\tSELECT 1 FROM trips t JOIN boats b ON b.id = t.boat_id;\n!\n# DELETE FROM crew',
  'a.properties':
    'hint=delete from crew\nq=SELECT 1 FROM trips t \\\n  JOIN boats b \\\nON b.id = t.boat_id\n#r=DELETE FROM crew',
  'a.yml':
    'sql:\n  q: |\n    select 1 from trips t\n\n    join boats b on b.id = t.boat_id\n  hint: "delete from crew"',
  'a.asp': `<p>It's "DELETE FROM crew"</p><% ' note %><% Set r = c.Execute("SELECT 1 FROM trips t JOIN boats b ON b.id = t.boat_id") %>`,
  'a.go': 'func f() { q := `SELECT 1 FROM trips t ` +\n "JOIN boats b ON b.id = t.boat_id"\n _ = \'`\' }',
  'a.pl':
    "my $n = $#a; s/'//;\nmy $q = q{SELECT 1 FROM trips t } . qq(JOIN boats b ON (b.id = t.boat_id) WHERE fare > $n);",
  'a.rs':
    'fn f<\'a>(x: &\'a str) { let mut q = String::from(r#"SELECT "fare" FROM trips t "#);\n q.push_str("JOIN boats b ON b.id = t.boat_id"); }',
  'a.c': '#define Q "SELECT 1 FROM trips t " \\\n  "JOIN boats b ON b.id = t.boat_id"\n',
  'a.cpp': 'auto q = R"sql(SELECT count(*) FROM trips t JOIN boats b ON b.id = t.boat_id)sql";',
  'a.pc':
    'void f() { /* EXEC SQL DELETE FROM crew; */ EXEC SQL SELECT fare INTO :x FROM trips t, boats b WHERE b.id = t.boat_id; }',
  'a.sh':
    "# it's DELETE FROM crew\npsql <<EOF\nSELECT 1 FROM trips t JOIN boats b ON b.id = t.boat_id WHERE fare > $1;\nEOF\n",
  'a.xml':
    '<qs><!-- SELECT * FROM crew --><q><![CDATA[ select 1 from trips t, boats b where fare < 1 and b.id = t.boat_id ]]></q><label>Select a boat from crew</label></qs>',
  'b.xml': '<source command="SELECT 1 FROM trips t JOIN boats b ON b.id = t.boat_id WHERE fare &gt; 1" />',
  'a.cob':
    'PROCEDURE DIVISION.\n*> EXEC SQL DELETE FROM crew END-EXEC\nEXEC SQL DECLARE C CURSOR FOR SELECT fare FROM trips t, boats b\nWHERE b.id = t.boat_id AND fare = :WS-NAME END-EXEC.',
  script: '#!/usr/bin/env python3\nq = "SELECT 1 FROM trips t JOIN boats b ON b.id = t.boat_id"',
  report:
    'about:\n  Select what the crew needs\nsql:\n  select fare\n\n  from trips t, boats b where b.id = t.boat_id\nend: crew',
};
