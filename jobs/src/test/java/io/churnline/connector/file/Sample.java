package io.churnline.connector.file;

import io.churnline.support.Json;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A small simulated table, as tidy text, from which other ways to save it are made. Both samples
 * have the columns id, at, kind, amount, share, place.city and country.
 */
record Sample(List<String> header, List<List<String>> rows) {
  static final int ROWS = 24;
  private static final List<String> SHARED =
      List.of("id", "at", "kind", "amount", "share", "place.city", "country");

  static Sample customers() {
    return of("churn", i -> "C" + (100 + i), i -> i % 3 == 0 ? "True" : "False");
  }

  static Sample events() {
    return of("item count", i -> Integer.toString(7 + i % 5), i -> Integer.toString(i % 4));
  }

  private static Sample of(
      String last, Function<Integer, String> id, Function<Integer, String> lastValue) {
    List<List<String>> rows = new ArrayList<>();
    for (int i = 0; i < ROWS; i++) {
      rows.add(
          List.of(
              id.apply(i),
              LocalDateTime.of(2011, 9, 5 + i / 2, 8 + i % 2 * 9, 26).toString(),
              List.of("Gold", "Basic", "None").get(i % 3),
              i == 5 ? "" : String.format(Locale.ROOT, "%.2f", 310.25 * i - 400),
              String.format(Locale.ROOT, "%.2f", i * 0.04),
              List.of("Köln", "São Paulo", "Paris, TX", "Windhoek").get(i % 4),
              List.of("DE", "BR", "US", "NA").get(i % 4),
              lastValue.apply(i)));
    }
    return new Sample(Stream.concat(SHARED.stream(), Stream.of(last)).toList(), rows);
  }

  /** Rewrites the values of a column that are not blank. */
  Sample map(String column, UnaryOperator<String> change) {
    return mapRows(column, (row, value) -> value.isEmpty() ? value : change.apply(value));
  }

  /** Rewrites a column, given each row's number from 0. A column that is not there is left. */
  Sample mapRows(String column, BiFunction<Integer, String, String> change) {
    int at = header.indexOf(column);
    List<List<String>> changed = new ArrayList<>();
    for (List<String> row : rows) {
      List<String> cells = new ArrayList<>(row);
      if (at >= 0) {
        cells.set(at, change.apply(changed.size(), cells.get(at)));
      }
      changed.add(cells);
    }
    return new Sample(header, changed);
  }

  Sample renamed(UnaryOperator<String> change) {
    return new Sample(header.stream().map(change).toList(), rows);
  }

  /** Applies one change to the header and to every row. */
  Sample reshaped(UnaryOperator<List<String>> change) {
    return new Sample(change.apply(header), rows.stream().map(change).toList());
  }

  Sample part(int from, int to) {
    return new Sample(header, rows.subList(from, to));
  }

  List<List<String>> lines() {
    return Stream.concat(Stream.of(header), rows.stream()).toList();
  }

  String csv() {
    return csv(",");
  }

  String csv(String separator) {
    return joined(
        cells ->
            cells.stream()
                .map(
                    cell ->
                        cell.contains(separator) || cell.contains("\n") || cell.contains("\"")
                            ? quoted(cell)
                            : cell)
                .collect(Collectors.joining(separator)));
  }

  String joined(Function<List<String>, String> line) {
    return lines().stream().map(line).collect(Collectors.joining("\n", "", "\n"));
  }

  static String quoted(String cell) {
    return '"' + cell.replace("\"", "\"\"") + '"';
  }

  /** One object for each row, with the city nested, blanks left out and numbers as numbers. */
  List<Map<String, Object>> objects() {
    return rows.stream()
        .map(
            row -> {
              Map<String, Object> object = new LinkedHashMap<>();
              IntStream.range(0, row.size())
                  .filter(i -> !row.get(i).isEmpty())
                  .forEach(
                      i -> {
                        String[] path = header.get(i).split("\\.", 2);
                        Object value = typed(row.get(i));
                        object.put(path[0], path.length == 1 ? value : Map.of(path[1], value));
                      });
              return object;
            })
        .toList();
  }

  String jsonLines() {
    return objects().stream().map(Json::write).collect(Collectors.joining("\n", "", "\n"));
  }

  static Object typed(String cell) {
    if (cell.matches("True|False")) {
      return Boolean.valueOf(cell);
    }
    if (cell.matches("\\d+")) {
      return Long.valueOf(cell);
    }
    return cell.matches("-?\\d+\\.\\d+") ? (Object) Double.valueOf(cell) : cell;
  }
}
