import java.io.*;
import java.nio.charset.StandardCharsets;
import java.sql.*;

/** Runs each line of standard input on the JDBC URL given, and prints a line of its tab-separated rows. */
public class RunStatements {
  public static void main(String[] args) throws Exception {
    var out = new PrintStream(System.out, true, StandardCharsets.UTF_8);
    var in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    try (var connection = DriverManager.getConnection(args[0], "sa", "")) {
      for (String sql; (sql = in.readLine()) != null; out.println()) {
        try (var statement = connection.createStatement()) {
          if (!statement.execute(sql)) continue;
          for (var rows = statement.getResultSet(); rows.next(); ) out.print(rows.getString(1) + "\t");
        } catch (SQLException failure) {
          out.print(failure.getMessage().replace('\n', ' ') + "\t");
        }
      }
    }
  }
}
