package io.churnline.connector.file;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.luben.zstd.Zstd;
import io.churnline.support.Json;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One way to save a sample into a folder, which needs no setting to be understood. */
record Form(String name, Writer writer) {
  private static final String BOM = "\ufeff";

  interface Writer {
    void save(Sample sample, Path folder) throws IOException;
  }

  interface Content {
    byte[] of(Sample sample) throws IOException;
  }

  @Override
  public String toString() {
    return name;
  }

  static List<Form> all() {
    return Stream.of(encodings(), tables(), numbers(), times(), words(), json(), containers())
        .flatMap(Function.identity())
        .toList();
  }

  private static Stream<Form> encodings() {
    return Stream.of(
        text("UTF-8 with a BOM", s -> BOM + s.csv()),
        bytes("UTF-16LE with a BOM and tabs", s -> (BOM + s.csv("\t")).getBytes(UTF_16LE)),
        bytes("UTF-16BE without a BOM", s -> s.csv().getBytes(UTF_16BE)),
        bytes("Windows-1252", s -> s.csv().getBytes("windows-1252")),
        text("CRLF", s -> s.csv().replace("\n", "\r\n")),
        text("CR", s -> s.csv().replace("\n", "\r")),
        text("doubled CRs", s -> s.csv().replace("\n", "\r\r\n")),
        text("no last line break", s -> s.csv().strip()));
  }

  private static Stream<Form> tables() {
    return Stream.of(
        text("semicolons", s -> s.csv(";")),
        text("tabs", s -> s.csv("\t")),
        text("pipes", s -> s.csv("|")),
        text("left-aligned", s -> s.joined(row -> each(row, "", "%-19s"::formatted))),
        text("right-aligned", s -> s.joined(row -> each(row, "", "%19s"::formatted))),
        text("a sep= line", s -> "sep=;\n" + s.csv(";")),
        text("all quoted", s -> s.joined(row -> each(row, ",", Sample::quoted))),
        text(
            "a quoted line break",
            s -> s.renamed(name -> name.replace(' ', '\n')).map("kind", kind -> kind + "\n").csv()),
        text("a title", s -> "Export of September\nMade by: CRM, v2\n\n" + s.csv()),
        text("a padded title", s -> "Export;;;;;;;\n;;;;;;;\n" + s.csv(";")),
        text("empty rows", s -> s.csv().replace("\n", "\n\n,,,,,,,\n")),
        text("trailing separators", s -> s.csv().replace("\n", ",\n")),
        text(
            "each row as one quoted cell",
            s -> s.csv().lines().map(Sample::quoted).collect(Collectors.joining("\n"))),
        text("an unnamed index", Form::indexed),
        text("another order", s -> s.reshaped(Form::reversed).csv()),
        text("names in capitals", s -> s.renamed(name -> name.toUpperCase(Locale.ROOT)).csv()),
        text(
            "names with other spaces", s -> s.renamed(n -> " " + n.replace(' ', '_') + " ").csv()));
  }

  private static Stream<Form> numbers() {
    return Stream.concat(
        Stream.of(
            text(
                "decimal commas",
                s ->
                    amounts(s, Locale.GERMANY, "%.2f")
                        .map("share", v -> v.replace('.', ','))
                        .csv(";")),
            text("thousands points", s -> amounts(s, Locale.GERMANY, "%,.2f €").csv()),
            text("thousands spaces", s -> amounts(s, Locale.FRANCE, "%,.2f").csv(";")),
            text("dollars", s -> amounts(s, Locale.US, "$%,(.2f").csv()),
            text("exponents", s -> amounts(s, Locale.US, "%.6E").csv()),
            text(
                "percents",
                s -> s.map("share", v -> new BigDecimal(v).movePointRight(2) + "%").csv()),
            text(
                "ids as floats",
                s -> s.map("id", id -> id.matches("\\d+") ? id + ".0" : id).csv())),
        Stream.of(" ", "NA", "N/A", "null", "NaN", "#N/A")
            .map(
                word ->
                    text(
                        "missing as '" + word + "'",
                        s -> s.mapRows("amount", (i, v) -> v.isEmpty() ? word : v).csv())));
  }

  private static Stream<Form> times() {
    LocalDateTime serialZero = LocalDateTime.of(1899, 12, 30, 0, 0);
    Stream<Form> patterns =
        Stream.of(
                "yyyy-MM-dd HH:mm:ss",
                "yyyy-MM-dd'T'HH:mm:ss.SSS'Z'",
                "yyyy-MM-dd HH:mm:ss 'UTC'",
                "yyyyMMddHHmmss",
                "dd/MM/yyyy H:mm",
                "M/d/yyyy h:mm a",
                "dd.MM.yyyy HH:mm",
                "d MMM yyyy HH:mm",
                "EEE MMM dd HH:mm:ss '+0000' yyyy",
                "MMMM d, yyyy h:mm a",
                "EEE, dd MMM yyyy HH:mm:ss 'GMT'")
            .map(p -> time(p, DateTimeFormatter.ofPattern(p, Locale.US)::format));
    return Stream.concat(
        patterns,
        Stream.of(
            time("an offset", t -> t.plusHours(2) + "+02:00"),
            time("a zone's letters", t -> t.minusHours(7) + " PDT"),
            time(".NET dates", t -> "/Date(" + t.toEpochSecond(ZoneOffset.UTC) + "000)/"),
            time("epoch seconds", t -> t.toEpochSecond(ZoneOffset.UTC) + ""),
            time("epoch milliseconds", t -> t.toEpochSecond(ZoneOffset.UTC) + "000"),
            time("epoch microseconds", t -> t.toEpochSecond(ZoneOffset.UTC) + "000000"),
            time("serial dates", t -> Duration.between(serialZero, t).toMinutes() / 1440.0 + "")));
  }

  private static Stream<Form> words() {
    return Stream.of(
        text("stray spaces", s -> s.joined(row -> each(row, ";", cell -> " " + cell + "\u00a0"))),
        text(
            "categories in another case",
            s -> s.mapRows("kind", (i, v) -> i % 4 == 3 ? v.toUpperCase(Locale.ROOT) : v).csv()),
        text("labels with a full stop", s -> s.map("churn", v -> v + ".").csv()),
        text(
            "labels as yes and no",
            s -> s.map("churn", v -> v.equals("True") ? "YES" : "no").csv()),
        text("labels as 1 and 0", s -> s.map("churn", v -> v.equals("True") ? "1" : "0").csv()));
  }

  private static Stream<Form> json() {
    return Stream.of(
        text("JSON Lines", Sample::jsonLines),
        text("objects without line breaks", s -> s.jsonLines().replace("\n", "")),
        text("a JSON array", s -> Json.write(s.objects())),
        bytes(
            "an indented array",
            s -> Json.MAPPER.writerWithDefaultPrettyPrinter().writeValueAsBytes(s.objects())),
        text(
            "an API's envelope",
            s -> "{\"total\":24,\"data\":" + Json.write(s.objects()) + ",\"links\":[{}]}"),
        bytes("JSON in UTF-16", s -> (BOM + s.jsonLines()).getBytes(UTF_16LE)),
        text(
            "a field that is always null",
            s -> s.jsonLines().replace("}\n", ",\"coupon\":null}\n")),
        new Form(
            "numbers that turn into strings",
            (s, folder) -> {
              Saved.file(folder.resolve("a.json"), s.part(0, 12).jsonLines());
              Saved.file(
                  folder.resolve("b.json"),
                  s.part(12, Sample.ROWS).jsonLines().replaceAll("\":(-?[\\d.]+)", "\":\"$1\""));
            }));
  }

  private static Stream<Form> containers() {
    return Stream.of(
        bytes("gzip", s -> Saved.gzip(s.csv().getBytes(UTF_8))),
        bytes("bzip2", s -> Saved.bzip2(s.jsonLines().getBytes(UTF_8))),
        bytes("zstd", s -> Zstd.compress(s.csv().getBytes(UTF_8))),
        bytes("zip", s -> Saved.zip(s.csv().getBytes(UTF_8), "a.csv", "__MACOSX/._a.csv")),
        bytes("xlsx", s -> Saved.workbook(s, "Data")),
        bytes("zipped xlsx", s -> Saved.zip(Saved.workbook(s, "Data"), "a.xlsx")),
        new Form("Parquet", (s, folder) -> Saved.parquet(s, folder.resolve("08:26 #1.parquet"))),
        new Form("Delta", Saved::delta),
        new Form(
            "a folder with litter",
            (s, folder) -> {
              Saved.file(folder.resolve("my export [1]/08:26, 100% of it.csv"), s.csv());
              Saved.file(folder.resolve("empty.csv"), "");
              Saved.file(folder.resolve("header only.csv"), s.part(0, 0).csv());
              for (String name :
                  List.of(
                      "_SUCCESS", ".DS_Store", "~$a.xlsx", "_tmp/a.csv", "README.md", "p.yaml")) {
                Saved.file(folder.resolve(name), s.csv());
              }
            }));
  }

  private static Form bytes(String name, Content content) {
    return new Form(
        name, (sample, folder) -> Saved.file(folder.resolve("data"), content.of(sample)));
  }

  private static Form text(String name, Function<Sample, String> content) {
    return bytes(name, sample -> content.apply(sample).getBytes(UTF_8));
  }

  private static Form time(String name, Function<LocalDateTime, String> write) {
    return text(name, s -> s.map("at", value -> write.apply(LocalDateTime.parse(value))).csv());
  }

  private static Sample amounts(Sample sample, Locale locale, String pattern) {
    return sample.map("amount", value -> String.format(locale, pattern, Double.valueOf(value)));
  }

  private static String each(List<String> row, String separator, Function<String, String> write) {
    return row.stream().map(write).collect(Collectors.joining(separator));
  }

  private static String indexed(Sample sample) {
    return sample.joined(
        row ->
            (row.equals(sample.header()) ? "" : sample.rows().indexOf(row))
                + ";"
                + String.join(";", row));
  }

  private static List<String> reversed(List<String> cells) {
    List<String> copy = new ArrayList<>(cells);
    Collections.reverse(copy);
    return copy;
  }
}
