package io.churnline.run.spelling;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.connector.spi.ColumnNames;
import io.churnline.job.monitor.StoredLists;
import io.churnline.lake.Lake;
import io.churnline.pipeline.Fingerprints;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.spec.SettingException;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.yaml.PipelineFile;
import io.churnline.support.Fingerprint;
import io.churnline.support.Storage;
import io.churnline.testing.StoredLake;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.io.FileUtils;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * In a pipeline here, ‹a¦b› offers spellings of one meaning, and «a¦b» offers different meanings.
 */
class LakeSpellingTest {
  private static final Configuration CONF = Storage.configuration();
  private static final Pattern SAME = Pattern.compile("‹([^›]*)›");
  private static final Pattern DIFFERENT = Pattern.compile("«([^»]*)»");

  // A word in capitals and braces is a column, with one spelling throughout a file.
  private static final Map<String, List<String>> COLUMNS =
      new TreeMap<>(
          Map.of(
              "{ID}", List.of("userId", "user_id", "USERID", "User Id"),
              "{TIME}", List.of("createdAt", "created_at", "createdat"),
              "{LENGTH}", List.of("songLength", "song_length", "Song Length"),
              "{PLAN}", List.of("planType", "plan_type", "PLANTYPE"),
              "{NOTE}", List.of("freeText", "free_text"),
              "{LEFT}", List.of("hasLeft", "Has Left", "has_left")));

  private static final String EVENTS =
      """
      timezone: «‹UTC¦Etc/UTC¦Z¦GMT›¦Europe/London¦Africa/Abidjan»
      protected: «‹[gender, homeTown]¦[home_town, Gender]›¦[gender]¦[]»
      sources:
        log:
          path: in
          id: «{ID}¦account¦_{ID}»
          time: {TIME}
          ‹¦kind: events¦kind: EVENTS›
          ‹¦activity: true›
          types: ‹{{LENGTH}: number, {PLAN}: text}¦{{PLAN}: text, {LENGTH}: NUMBER}›
          fill: {{PLAN}: «free¦Free»}
          ignore: «‹[{NOTE}, agent]¦[agent, {NOTE}]¦[agent, {NOTE}, agent]›¦agent»
          duplicates: {key: ‹[session, item]¦[item, session]›«‹¦, within: 7›¦, within: 8»}
          filter: |-
            ‹`{ID}` != ¦(`{ID}`)<>¦/* it's no customer */ `{ID}`   != ›«‹'test'¦"test"›¦'Test'¦'test '»
          format:
            encoding: «‹latin1¦ISO-8859-1›¦GBK»
            missing: «‹[NA, '-']¦['-', NA]›¦[na, '-']»
            keep_case: ‹promoCode¦[promo_code]›
            «‹¦timezone: UTC›¦timezone: Asia/Tokyo»
        accounts: {path: a.csv, id: {ID}, fixed: «‹[country, signupSource]¦[signup_source, country]›¦country»}
      churn:
        horizon: «14¦15»
        ‹¦source: log›
        event: |-
          «‹page = 'Cancel' AND level IN (1, 2)¦LEVEL in (2,1) and 'Cancel'==`Page` -- gone›¦page = 'Cancel' OR level IN (1, 2)¦page = 'Cancel' AND level IN (1, '2')»
      cohort:
        «‹¦active_within: 28›¦active_within: 29»
        ‹¦min_tenure: 0›
        events: {more_than: 2«‹¦, within: all¦, source: log›¦, within: 7»}
        used: ‹[{event: a > 1}, {event: b}]¦[{event: B, within: all}, {event: a>1, source: log}]›
        block_list: {ids: «‹[c1, c2, c3]¦[c3, c1, c2]¦[c2, c2, c1, c3]›¦[c1, c2, c4]¦[c1, c2]»}
      features:
        auto: true
        «‹¦windows: [7, 28, 84, all]¦windows: [all, 84, 7, 28]›¦windows: [7, 28, 84]»
        price: «‹unitPrice¦unit_price›¦list_price»
        aggregates:
          «plays¦Plays¦play_s»: ‹{count: page = 'Play'}¦{count: '*', where: page='Play'}¦{count: true, where: PAGE = "Play", source: log}›
          heard.s: {«sum¦mean»: "‹{LENGTH}¦(`{LENGTH}`)›", windows: «‹[7, all]¦[all, 7]›¦7»}
          minutes: {sum: "«‹`{LENGTH}`/60¦`{LENGTH}` / 60›¦60 / `{LENGTH}`¦`{LENGTH}` / 60.0»"}
          silent: {days_since: '*'‹¦, windows: all¦, description: silent›}
          month: {last: "«‹date_format(`{TIME}`, 'MM')¦DATE_FORMAT( `{TIME}`,'MM' )›¦date_format(`{TIME}`, 'mm')»"}
        derived:
          trend: «‹minutes_7d - (silent - 1)¦MINUTES_7D-(silent-1)›¦minutes_7d - silent - 1»
          long: {slug:LENGTH}_sum_7d > 9
        use: «‹[trend, {slug:LENGTH}_sum_7d]¦[{slug:LENGTH}_sum_7d, trend]›¦trend»
      train:
        «‹¦metric: log_loss›¦metric: roc_auc»
        «‹¦flag: {f_beta: 1}›¦flag: {f_beta: 2}»
        «‹¦seed: 1›¦folds: 5»
        keep: ‹[trend, silent]¦[silent, trend]›
        models: «‹[naive_bayes, {family: xgboost, grid: {trees: 9, step_size: 0.1}}]¦[{family: naive_bayes, metric: log_loss}, {family: xgboost, grid: {max_depth: 4, step_size: [0.10], trees: [9]}}]¦[naive_bayes, {family: xgboost, grid: {trees: 9}}]›¦[naive_bayes, xgboost]¦[naive_bayes, {family: xgboost, grid: {trees: 9, max_depth: 5}}]¦[{family: xgboost, grid: {trees: 9, step_size: 0.1}}, naive_bayes]»
      quality:
        accept: ‹[2025-03-01, 2025-03-02]¦[2025-03-02, 2025-03-01]›
        checks:
          known: {not_null: "«‹{PLAN}¦`{PLAN}`›¦page»"}
          once: {unique: ‹[session, item]¦[Item, session]›‹¦, source: log›}
      report: {value: {slug:LENGTH}_sum}
      """;

  private static final String TABLE =
      """
      sources:
        customers: {path: in, id: {ID}, types: {{LENGTH}: number}, ignore: ‹{NOTE}¦[{NOTE}]›}
      churn: {label: «{LEFT}¦gone», positive: «‹Yes¦yes¦true›¦No», treatment: {PLAN}, control: «‹held¦Held›¦sent»}
      features:
        derived: {double: "«‹2 * `{LENGTH}`¦2*`{LENGTH}`›¦3 * `{LENGTH}`»"}
        use: [{LENGTH}, double]
      """;

  private static final String BILLING =
      """
      timezone: «‹Asia/Kolkata¦Asia/Calcutta›¦+05:30»
      sources:
        billing:
          url: jdbc:postgresql://db/shop?ssl=true
          password: secret
          query: «‹select * from plans where kind = 'a b'¦SELECT  * FROM plans WHERE kind='a b'›¦select * from plans where kind = 'a  b'¦select * from Plans where kind = 'a b'»
          id: {ID}
          key: ‹[number, part]¦[Part, Number]›
          start: «{TIME}¦created_at_est»
          end: {LEFT}
          notice: «‹askedOn¦asked_on›¦told_on»
          amount: ‹MRR¦mrr›
          changed: ‹updatedAt¦updated_at›
          fixed: {PLAN}
          filter: ‹deletedAt is null¦deleted_at IS NULL›
      churn:
        subscription: billing
        horizon: 30
        «‹¦grace: 7›¦grace: 0»
        except: «‹endReason = 'fraud'¦end_reason='fraud'›¦endReason = 'Fraud'»
      «¦cohort: {min_tenure: 1}»
      """;

  @TempDir Path folder;

  private Lake lake(String name) {
    return new Lake(folder.toString(), name, CONF);
  }

  private static PipelineFile file(String yaml) {
    return new PipelineFile("/p.yaml", "name: p\n" + yaml, Map.of());
  }

  /** The settings that a run with this file builds with. */
  private Pipeline run(String lake, String yaml) {
    LakeSpelling spelling = new LakeSpelling(file(yaml).pipeline(), lake(lake));
    spelling.note();
    return spelling.pipeline();
  }

  private static List<Object> fingerprints(Pipeline pipeline) {
    List<Object> all = new ArrayList<>();
    for (String name : pipeline.sources().keySet()) {
      SourceSpec source = pipeline.source(name);
      all.add(Fingerprints.reading(source));
      all.add(Fingerprints.cleaning(pipeline, name));
      all.add(Fingerprint.of(source.query(), source.changed(), source.key()));
    }
    pipeline.quality().checks().values().forEach(check -> all.add(check.fingerprint()));
    all.add(Fingerprints.churn(pipeline));
    all.add(Fingerprints.recipe(pipeline));
    all.add(Fingerprint.of(Fingerprints.shownInReport(pipeline)));
    return all;
  }

  private static List<String> choices(MatchResult offer) {
    return List.of(offer.group(1).split("¦", -1));
  }

  /**
   * @param edit which of all the other meanings to take, or -1 for none
   */
  private static String written(String template, Random random, int edit) {
    String spelt =
        SAME.matcher(template)
            .replaceAll(offer -> choices(offer).get(random.nextInt(choices(offer).size())));
    AtomicInteger passed = new AtomicInteger();
    String yaml =
        DIFFERENT
            .matcher(spelt)
            .replaceAll(
                offer -> {
                  int others = choices(offer).size() - 1;
                  int other = edit - passed.getAndAdd(others);
                  return choices(offer).get(other >= 0 && other < others ? other + 1 : 0);
                });
    for (Map.Entry<String, List<String>> column : COLUMNS.entrySet()) {
      String name = column.getValue().get(random.nextInt(column.getValue().size()));
      // Only in clean can a bare name with a space be told from SQL, and these lakes have none.
      name = template.equals(EVENTS) ? name.replace(' ', '_') : name;
      yaml =
          yaml.replace(column.getKey(), name)
              .replace(column.getKey().replace("{", "{slug:"), ColumnNames.slug(name));
    }
    return yaml;
  }

  private static int edits(String template) {
    return DIFFERENT
        .matcher(SAME.matcher(template).replaceAll(""))
        .results()
        .mapToInt(offer -> choices(offer).size() - 1)
        .sum();
  }

  static List<Named<String>> pipelines() {
    return List.of(
        Named.of("events", EVENTS), Named.of("table", TABLE), Named.of("billing", BILLING));
  }

  @ParameterizedTest
  @MethodSource("pipelines")
  void noRespellingChangesAFingerprint(String template) {
    for (int seed = 0; seed < 15; seed++) {
      Random random = new Random(seed);
      String first = written(template, random, -1);
      List<Object> built = fingerprints(run("lake" + seed, first));
      assertThat(built).isEqualTo(fingerprints(file(first).pipeline()));

      for (int day = 0; day < 3; day++) {
        String respelt = written(template, random, -1);

        assertThat(fingerprints(run("lake" + seed, respelt)))
            .as("%s%nrespelt as%n%s", first, respelt)
            .isEqualTo(built);
      }
    }
  }

  @ParameterizedTest
  @MethodSource("pipelines")
  void everyRealEditCountsAmongRespellingsAndCanBeUndone(String template) {
    for (int edit = 0; edit < edits(template); edit++) {
      Random random = new Random(edit);
      String lake = "lake" + edit;
      List<Object> built = fingerprints(run(lake, written(template, random, -1)));
      String edited = written(template, random, edit);

      List<Object> rebuilt = fingerprints(run(lake, edited));

      assertThat(rebuilt).as(edited).isNotEqualTo(built);
      assertThat(fingerprints(run(lake, edited))).as(edited).isEqualTo(rebuilt);
      assertThat(Fingerprints.meaning(run(lake, written(template, random, -1))))
          .as(edited)
          .isEqualTo(
              Fingerprints.meaning(file(written(template, new Random(edit), -1)).pipeline()));
    }
  }

  private static String log(String source, String rest) {
    return "sources:\n  log:\n    path: in\n    %s\nchurn: {horizon: 7}\n%s"
        .formatted(source.replace("; ", "\n    "), rest);
  }

  @Test
  void aRealEditReadsNoFileAgainForARespellingAndItsSqlGetsTheLakesNames() {
    Pipeline built = run("p", log("id: userId; time: at; types: {songLength: number}", ""));

    Pipeline edited =
        run(
            "p",
            log(
                "id: user_id; time: AT; types: {song_length: number}",
                """
                features:
                  auto: true
                  aggregates: {long: {count: "'𝄞song_length' < USER_ID and (song_length) between 1 and 9"}}
                  use: [long_7d, song_length_sum_7d]
                """));

    assertThat(Fingerprints.cleaning(edited, "log")).isEqualTo(Fingerprints.cleaning(built, "log"));
    assertThat(edited.features().aggregates().get("long").count())
        .isEqualTo("'𝄞song_length' < `userId` and (`songLength`) between 1 and 9");
    assertThat(edited.features().use()).containsExactly("long_7d", "songlength_sum_7d");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          time: createdest                       | time: created_est
          time: at_est                           | time: at_est; format: {timezone: UTC}
          time: at; types: {promoid: text}       | time: at; types: {promo_id: text}
          time: at; types: {q1_1: text}          | time: at; types: {q11: text}
          time: at; format: {columns: [u, at]}   | time: at; format: {columns: [at, u]}
          time: at; filter: songLength > 0       | time: at; filter: song_length > 0
          time: at; filter: to_date(d) is null   | time: at; filter: todate(d) is null
          time: at; filter: a like 'x' escape 'A'| time: at; filter: a like 'x' escape 'a'
          time: at; filter: parse_json(a):B      | time: at; filter: parse_json(a):b
          """)
  void whatOnlyLooksAlikeStaysAsTheFileHasIt(String before, String after) {
    run("p", log("id: u; " + before, ""));
    String edited = log("id: u; " + after, "");

    assertThat(run("p", edited)).isEqualTo(file(edited).pipeline());
  }

  @Test
  void aDivisionIsNotTheColumnThatIsNamedLikeOne() {
    String sum = "features: {aggregates: {speed: {sum: %s}}}";
    Pipeline built = file(log("id: u; time: at", sum.formatted("km/h"))).pipeline();
    Pipeline edited = file(log("id: u; time: at", sum.formatted("km / h"))).pipeline();

    assertThat(new Respelling(edited, built, source -> List.of("km", "h")).pipeline())
        .isEqualTo(built);
    assertThat(new Respelling(edited, built, source -> List.of("km", "h", "km/h")).pipeline())
        .isEqualTo(edited);
  }

  @Test
  void twoColumnsOfADatabaseMayDifferOnlyInSpelling() {
    String yaml =
        "sources: {log: {url: 'jdbc:x', table: t, id: u, time: at, changed: %s}}\nchurn: {horizon: 7}";
    Pipeline built = file(yaml.formatted("updatedAt")).pipeline();
    Pipeline edited = file(yaml.formatted("updated_at")).pipeline();

    Pipeline respelt =
        new Respelling(edited, built, source -> List.of("updatedAt", "updated_at_2")).pipeline();

    assertThat(respelt.source("log").changed()).isEqualTo("updated_at");
  }

  @Test
  void sourcesKeepTheirOrderUnlessAnotherLogComesFirst() {
    Function<String, String> inOrder =
        names ->
            names
                .chars()
                .mapToObj(name -> "  %c: {path: in, id: u, time: at}\n".formatted(name))
                .collect(Collectors.joining("", "sources:\n", "churn: {horizon: 7}"));
    run("p", inOrder.apply("abc"));

    assertThat(run("p", inOrder.apply("acb")).activitySources()).containsExactly("a", "b", "c");
    assertThat(run("p", inOrder.apply("bac")).activitySources()).containsExactly("b", "a", "c");
  }

  @Test
  void placesAndSecretsAreTheFilesOwnAndNoSecretOrIdIsStored() throws IOException {
    String yaml =
        """
        sources:
          log: {url: 'jdbc:x://%2$s/shop?token=%2$s-secret', password: %2$s-secret, table: t, id: %1$s, time: at}
          more: {path: /%2$s, id: %1$s}
        churn: {horizon: 7}
        cohort: {block_list: {ids: [b-secret, a-secret]}}
        publish: [{url: 'jdbc:x://%2$s/crm?a=b', password: %2$s-secret, table: t}, {path: /%2$s.csv}]
        """;
    run("p", yaml.formatted("userId", "old"));

    Pipeline moved = run("p", yaml.formatted("user_id", "new"));

    assertThat(moved.source("log").id()).isEqualTo("userId");
    assertThat(moved.source("log").url().reveal()).isEqualTo("jdbc:x://new/shop?token=new-secret");
    assertThat(moved.source("log").password().reveal()).isEqualTo("new-secret");
    assertThat(moved.source("more").path()).isEqualTo("/new");
    assertThat(moved.publish().get(0).url().reveal()).isEqualTo("jdbc:x://new/crm?a=b");
    assertThat(moved.publish().get(0).password().reveal()).isEqualTo("new-secret");
    for (File stored : FileUtils.listFiles(folder.toFile(), null, true)) {
      assertThat(stored).content().doesNotContain("secret");
    }
  }

  @Test
  void aFaultIsReportedOnTheFilesOwnLine() {
    run("p", log("id: u; time: at; ignore: [a, b]; types: {songLength: number}", ""));
    PipelineFile file =
        file(log("id: u; time: at; ignore:; - b; - a; types:;   song_length: number", ""));
    LakeSpelling spelling = new LakeSpelling(file.pipeline(), lake("p"));
    SettingException fault = new SettingException("sources.log.ignore.0", "no a");
    fault.addSuppressed(new SettingException("sources.log.types.songLength", "no length"));

    assertThat(file.locate(fault, spelling::keyInFile))
        .hasMessage(
            """
            /p.yaml:9: sources.log.ignore.1: no a
            /p.yaml:11: sources.log.types.song_length: no length""");
  }

  @Test
  void storedSettingsThatCannotBeReadLeaveTheFileAsItIs() {
    Pipeline built = run("p", log("id: userId; time: at", ""));
    lake("p").settings().replace(StoredLists.settingsFile(built), "{\"name\": \"***\"}");

    assertThat(run("p", log("id: user_id; time: at", "")).source("log").id()).isEqualTo("user_id");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "-event",
        "-retrospective",
        "-table",
        "-amount",
        "-periods",
        "-notice",
        "-campaign",
        "-database"
      })
  void aReleasesLakeIsKnownByItsLists(String kind) throws IOException {
    String yaml =
        StoredLake.copy("format-1" + kind, folder).read("p.yaml").replace("name: p\n", "");
    String respelt =
        Pattern.compile("(?<=\\b(id|time|label|target|start|sum): )[a-z]+")
            .matcher(yaml)
            .replaceAll(column -> column.group().toUpperCase(Locale.ROOT));
    Lake lake = new Lake(folder.resolve("lake").toString(), "p", Storage.configuration());

    Pipeline pipeline = new LakeSpelling(file(respelt).pipeline(), lake).pipeline();

    assertThat(fingerprints(pipeline))
        .isEqualTo(fingerprints(file(yaml).pipeline()))
        .isNotEqualTo(fingerprints(file(respelt).pipeline()));
  }
}
