package io.churnline.run.status;

import io.churnline.job.monitor.Health;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.time.Dates;
import io.churnline.run.Plan;
import io.churnline.run.RunRecord;
import io.churnline.support.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A {@link Status} for people. */
public final class StatusText {
  private static final int MOST_STRETCHES = 12;

  private final List<String> lines = new ArrayList<>();

  private StatusText() {}

  public static String of(Status status, Pipeline pipeline) {
    StatusText text = new StatusText();
    text.section("Lake", Stream.of(status.lake()));
    text.section("Data", status.sources().stream().map(StatusText::feed));
    text.section("Scores", Stream.of(status.scores() == null ? "none" : scores(status.scores())));
    Status.LiveModel live = status.liveModel();
    text.section(
        "Model",
        live == null
            ? Stream.of("none is live")
            : Stream.of(live.id() + " (" + live.why() + ")", live.summary()));
    text.section("Monitor", Stream.ofNullable(status.monitoring()).flatMap(Health::describe));
    text.section("Report", Stream.ofNullable(status.report()));
    int hidden = Math.max(0, status.dates().size() - MOST_STRETCHES);
    text.section(
        "Dates",
        Stream.concat(
            Stream.ofNullable(
                hidden > 0
                    ? Words.counted(hidden, "earlier line") + " left out; --json has all"
                    : status.problem()),
            status.dates().stream().skip(hidden).map(Plan.Stretch::describe)));
    text.section(
        "Gates",
        status.gates().stream()
            .map(gate -> gate.verdict().name().toLowerCase(Locale.ROOT) + ": " + gate.describe()));
    text.section("Runs", status.runs().stream().flatMap(run -> run(run, pipeline)));
    if (status.lineage() != null) {
      text.section("Settings", Stream.of(status.lineage().settings()));
      text.section(
          "Made of",
          status.lineage().inputs().entrySet().stream()
              .map(source -> inputs(source.getKey(), source.getValue())));
      if (status.lineage().unknown() != null) {
        text.section(
            "Not known",
            status.lineage().unknown().stream()
                .map(source -> source + ": another tool has cleaned up that part of its log"));
      }
    }
    return String.join("\n", text.lines);
  }

  private void section(String title, Stream<String> content) {
    int first = lines.size();
    content.forEach(
        line ->
            lines.add(
                String.format(Locale.ROOT, "%-10s%s", lines.size() == first ? title : "", line)));
  }

  private static String feed(Status.Feed feed) {
    return feed.name()
        + ": "
        + Words.counted(feed.files(), "file")
        + ", "
        + Words.number(feed.raw())
        + " raw, "
        + Words.number(feed.clean())
        + " clean, "
        + Words.number(feed.rejects())
        + " rejects"
        + (feed.lastDay() == null ? "" : ", up to " + feed.lastDay());
  }

  private static String scores(Status.Scores scores) {
    return Words.counted(scores.rows(), "row")
        + " as of "
        + scores.date()
        + " by "
        + scores.modelId()
        + (scores.daysBehind() == 0
            ? "; up to date"
            : "; " + Words.counted(scores.daysBehind(), "day") + " behind");
  }

  private static Stream<String> run(RunRecord run, Pipeline pipeline) {
    String title =
        String.format(
            Locale.ROOT,
            "%s  %s %s: %s, %.0f s",
            ModelListing.minute(run.started(), pipeline),
            run.command(),
            new Dates(run.from(), run.to()).asFlags(),
            run.outcome(),
            run.seconds());
    return Stream.concat(
        Stream.of(title),
        run.jobs().stream()
            .map(
                job ->
                    String.format(
                        Locale.ROOT,
                        "  %-8s %5.1f s  %s",
                        job.job(),
                        job.seconds(),
                        job.counts().entrySet().stream()
                            .map(
                                count ->
                                    count.getKey().replace('_', ' ')
                                        + " "
                                        + Words.number(count.getValue()))
                            .collect(Collectors.joining(", ")))));
  }

  private static String inputs(String source, List<Lineage.Input> files) {
    return source
        + ": "
        + (files.size() <= 3
            ? files.stream().map(Lineage.Input::file).collect(Collectors.joining(", "))
            : Words.counted(files.size(), "file")
                + ", "
                + files.get(0).file()
                + " to "
                + files.get(files.size() - 1).file()
                + "; --json lists all");
  }
}
