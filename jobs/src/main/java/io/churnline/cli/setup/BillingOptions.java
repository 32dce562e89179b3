package io.churnline.cli.setup;

import static io.churnline.cli.setup.InitCommand.require;

import io.churnline.cli.setup.PipelineDraft.Setting;
import io.churnline.pipeline.UserSql;
import io.churnline.pipeline.spec.ChurnSpec;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import picocli.CommandLine.Option;

/** The flags of {@code init} for a billing export. */
final class BillingOptions {
  @Option(
      names = "--start",
      paramLabel = "COL",
      description = "Predict churn from billing periods that start on this day.")
  private String start;

  @Option(
      names = "--end",
      paramLabel = "COL",
      description = "When a period really stopped; blank while it runs.")
  private String end;

  @Option(
      names = "--expires",
      paramLabel = "COL",
      description = "When a paid term stops unless it is renewed.")
  private String expires;

  @Option(
      names = "--notice",
      paramLabel = "COL",
      description = "When the end was asked for. Giving notice is leaving.")
  private String notice;

  @Option(names = "--key", paramLabel = "COL", description = "The column that names a period.")
  private String key;

  @Option(names = "--amount", paramLabel = "COL", description = "What a period pays a month.")
  private String amount;

  @Option(
      names = "--grace",
      paramLabel = "DAYS",
      description = "A renewal this late is no churn. Default: 7.")
  private Integer grace;

  @Option(
      names = "--except",
      paramLabel = "SQL",
      description = "Periods whose stopping is no churn, such as a death.")
  private String except;

  boolean given() {
    return start != null;
  }

  /**
   * @param otherTarget whether a flag asks for something else to be predicted
   */
  void check(Integer horizon, boolean otherTarget) {
    if (!given()) {
      require(
          Stream.of(end, expires, notice, key, amount, grace, except).allMatch(Objects::isNull),
          "--end, --expires, --notice, --key, --amount, --grace and --except need --start.");
      return;
    }
    require(
        !otherTarget,
        "--start is for billing periods, and does not go with --label, --target, --time, --churn-event or --spend. --with adds a log.");
    require(
        end != null || expires != null,
        "--start needs --end (when a period really stopped), --expires (when a paid term stops unless renewed), or both.");
    require(horizon != null, "--start needs --horizon: how many days ahead to predict.");
    require(grace == null || grace >= 0, "--grace must be 0 or more.");
  }

  /** Holds the flags against the input, and puts them into the draft. */
  void addTo(PipelineDraft draft, Drafter drafter) {
    draft.subscription = true;
    drafter.completeEvents(null); // It is written last, if at all, since it needs a log.
    draft.activeWithin = null;
    draft.sourceKeys.put(
        "kind", new Setting("periods", "each row is a subscription or a paid term"));
    Map<String, String> taken = new HashMap<>(Map.of(draft.id, "--id"));
    BiConsumer<String, Setting> add =
        (name, flag) -> {
          if (flag.value() != null) {
            String column = drafter.column("--" + name, (String) flag.value(), List.of());
            String other = name.equals("key") ? null : taken.put(column, "--" + name);
            require(
                other == null,
                "--" + name + ": " + column + " is already the column of " + other + ".");
            draft.sourceKeys.put(name, new Setting(column, flag.comment()));
          }
        };
    add.accept("key", new Setting(key, "names a period"));
    add.accept("start", new Setting(start, "its first day"));
    add.accept("end", new Setting(end, "when it really stopped; known only from that day"));
    add.accept(
        "expires", new Setting(expires, "when it stops unless renewed; known from its start"));
    add.accept(
        "notice", new Setting(notice, "when the end was asked for; that is the day of leaving"));
    add.accept("amount", new Setting(amount, "what it pays a month"));
    if (except != null) {
      UserSql.namesIn(except).forEach(name -> drafter.column("--except", name, List.of()));
    }
    draft.churnKeys.put(
        "subscription",
        new Setting(
            draft.sourceName(),
            notice == null
                ? "churn is being left with no period in force"
                : "churn is giving notice, or being left with no period in force"));
    draft.churnKeys.put(
        "grace",
        new Setting(
            Objects.requireNonNullElse(grace, ChurnSpec.USUAL_GRACE),
            "a renewal this many days late is no churn"));
    draft.churnKeys.put("except", new Setting(except, "periods whose stopping gives no label"));
  }
}
