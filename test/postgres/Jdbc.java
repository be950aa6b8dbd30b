import java.math.BigDecimal;
import java.sql.*;
import java.util.*;

/** Prints what PostgreSQL's JDBC driver sees of the service that libpq's variables name, as lines of `name: value`. */
public class Jdbc {
  static String textOf(Object value) throws SQLException {
    if (value instanceof byte[] bytes) return HexFormat.of().formatHex(bytes);
    if (value instanceof SQLXML xml) return xml.getString();
    if (value instanceof java.sql.Array array) return Arrays.toString((Object[]) array.getArray());
    return String.valueOf(value);
  }

  static void print(String name, ResultSet rows, String... columns) throws SQLException {
    var lines = new ArrayList<String>();
    while (rows.next()) {
      var cells = new ArrayList<String>();
      for (String column : columns) cells.add(textOf(rows.getObject(column)));
      lines.add(String.join(" ", cells));
    }
    System.out.println(name + ": " + String.join("|", lines));
  }

  static void browse(DatabaseMetaData catalog) throws SQLException {
    print("catalogs", catalog.getCatalogs(), "TABLE_CAT");
    print("schemas", catalog.getSchemas(), "TABLE_SCHEM");
    print("views", catalog.getTables(null, null, "%", new String[] {"VIEW"}), "TABLE_SCHEM", "TABLE_NAME", "REMARKS");
    print("escaped", catalog.getTables("shop", "sales", "every\\_type", null), "TABLE_NAME");
    print("columns", catalog.getColumns(null, "sales", "People", "%"), "COLUMN_NAME", "TYPE_NAME", "IS_NULLABLE");
    print("inferred", catalog.getColumns(null, null, "inferred", null), "COLUMN_NAME", "DATA_TYPE");
    print("keys", catalog.getPrimaryKeys(null, "sales", "People"), "COLUMN_NAME");
    print("references", catalog.getImportedKeys(null, "sales", "People"), "FKCOLUMN_NAME");
    print("indexes", catalog.getIndexInfo(null, "sales", "People", false, true), "INDEX_NAME");
    print("procedures", catalog.getProcedures(null, "sales", "%"), "PROCEDURE_NAME");
    print("functions", catalog.getFunctions(null, "sales", "%"), "FUNCTION_NAME");
    print("types", catalog.getTypeInfo(), "TYPE_NAME");
    catalog.getSQLKeywords();
    catalog.getMaxTableNameLength();
    catalog.getDefaultTransactionIsolation();
    catalog.getUDTs(null, null, "%", null);
    catalog.getTablePrivileges(null, "sales", "%");
    catalog.getColumnPrivileges(null, "sales", "People", "%");
    catalog.getBestRowIdentifier(null, "sales", "People", 0, true);
  }

  /** From its sixth run, the driver keeps a statement on the server and asks for binary values. */
  static void readEveryType(Connection db) throws SQLException {
    var statement = db.prepareStatement("SELECT * FROM every_type WHERE a_short = ?");
    for (int run = 1; run <= 7; run++) {
      statement.setInt(1, 32767);
      var rows = statement.executeQuery();
      rows.next();
      var cells = new ArrayList<String>();
      var about = rows.getMetaData();
      for (int at = 1; at <= about.getColumnCount(); at++)
        cells.add(JDBCType.valueOf(about.getColumnType(at)) + " " + textOf(rows.getObject(at)));
      System.out.println("run " + run + ": " + String.join("|", cells));
    }
  }

  static void query(Connection db) throws SQLException {
    try {
      db.createStatement().executeQuery("SELECT nmae FROM People");
    } catch (SQLException error) {
      System.out.println("error: " + error.getSQLState());
    }
    var statement = db.prepareStatement(
        "SELECT name FROM People, every_type WHERE born = ? AND pay > ? AND name <> ? AND a_timestamp = ? AND a_time = ?");
    System.out.println("described: " + statement.getMetaData().getColumnTypeName(1) + " "
        + statement.getParameterMetaData().getParameterTypeName(1));
    for (int run = 1; run <= 7; run++) {
      statement.setDate(1, java.sql.Date.valueOf("1985-12-31"));
      statement.setBigDecimal(2, new BigDecimal("20.2499"));
      statement.setString(3, "Ash");
      statement.setTimestamp(4, Timestamp.valueOf("2024-02-29 10:30:00.25"));
      statement.setTime(5, Time.valueOf("23:59:58"));
      print("parameters " + run, statement.executeQuery(), "name");
    }
    db.setAutoCommit(false);
    db.setReadOnly(true);
    var portions = db.createStatement();
    portions.setFetchSize(2);
    print("portions", portions.executeQuery("SELECT id FROM People"), "id");
    db.commit();
    System.out.println("valid: " + db.isValid(30) + " " + db.getSchema());
  }

  public static void main(String[] args) throws SQLException {
    var env = System.getenv();
    var url = "jdbc:postgresql://localhost:%s/shop?sslmode=%s&sslrootcert=%s"
        .formatted(env.get("PGPORT"), env.get("PGSSLMODE"), env.get("PGSSLROOTCERT"));
    try (var db = DriverManager.getConnection(url, "anyone", env.get("PGPASSWORD"))) {
      browse(db.getMetaData());
      readEveryType(db);
      query(db);
    }
  }
}
