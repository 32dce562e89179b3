package io.churnline.run.status;

import io.churnline.job.campaign.CampaignResults;
import io.churnline.job.monitor.Health;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.time.Dates;
import io.churnline.run.Plan;
import io.churnline.run.RunRecord;
import io.churnline.support.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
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
    text.section("Scores", Stream.of(status.scores() == null ? "none" : scores(status)));
    Status.LiveModel live = status.liveModel();
    text.section("Model", live == null ? Stream.of("none is live") : model(live));
    text.section("Waiting", Stream.ofNullable(status.waitingModel()).flatMap(StatusText::model));
    text.section("Campaign", Stream.ofNullable(status.campaign()).flatMap(StatusText::campaign));
    text.section("Monitor", Stream.ofNullable(status.monitoring()).flatMap(Health::describe));
    text.section("Report", Stream.ofNullable(status.report()));
    int hidden = Math.max(0, status.dates().size() - MOST_STRETCHES);
    String leftOut = Words.counted(hidden, "earlier line") + " left out; --json has all";
    Stream<String> note = Stream.ofNullable(hidden > 0 ? leftOut : status.problem());
    Stream<String> stretches = status.dates().stream().skip(hidden).map(Plan.Stretch::describe);
    text.section("Dates", Stream.concat(note, stretches));
    text.section(
        "Gates",
        status.gates().stream()
            .map(gate -> Words.lowerCase(gate.verdict()) + ": " + gate.describe()));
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
        line -> lines.add(Words.format("%-10s%s", lines.size() == first ? title : "", line)));
  }

  private static String feed(Status.Feed feed) {
    String files = Words.counted(feed.files(), "file");
    String upTo = feed.lastDay() == null ? "" : ", up to " + feed.lastDay();
    return Words.format(
        "%s: %s, %,d raw, %,d clean, %,d rejects%s",
        feed.name(), files, feed.raw(), feed.clean(), feed.rejects(), upTo);
  }

  private static String scores(Status status) {
    Status.Scores scores = status.scores();
    List<String> faults = new ArrayList<>();
    if (scores.daysBehind() > 0) {
      faults.add(Words.counted(scores.daysBehind(), "day") + " behind");
    }
    status.dates().stream()
        .filter(stretch -> new Dates(stretch.from(), stretch.to()).contains(scores.date()))
        .filter(stretch -> stretch.state() != Plan.State.DONE)
        .forEach(stretch -> faults.add(stretch.state().words() + ": " + stretch.why()));
    if (status.problem() != null) {
      faults.add("not checked against the input");
    }
    return "%s as of %s by %s; %s"
        .formatted(
            Words.counted(scores.rows(), "row"),
            scores.date(),
            scores.modelId(),
            faults.isEmpty() ? "up to date" : String.join("; ", faults));
  }

  private static Stream<String> model(Status.LiveModel model) {
    return Stream.of(model.id() + " (" + model.why() + ")", model.summary());
  }

  private static Stream<String> campaign(CampaignResults results) {
    List<String> lines = new ArrayList<>(results.sentences());
    CampaignResults.Revenue revenue = results.revenue();
    if (revenue != null) {
      lines.add(
          "Revenue saved: about %s (%s), at a customer's value for each departure put off."
              .formatted(
                  Words.rounded(revenue.saved()),
                  CampaignResults.range(revenue.savedLow(), revenue.savedHigh())));
    }
    CampaignResults.Reached reached = results.reached();
    if (reached != null) {
      lines.add(
          Words.format(
              "Reached: %,d of %,d to contact, and %,d of %,d controls by mistake.",
              reached.contact(), reached.ofContact(), reached.control(), reached.ofControl()));
    }
    lines.add("The list is ranked by " + results.rankedBy() + ".");
    if (results.warning() != null) {
      lines.add("warning: " + results.warning());
    }
    return lines.stream();
  }

  private static Stream<String> run(RunRecord run, Pipeline pipeline) {
    String started = Words.minute(run.started(), pipeline.timezone());
    String command = run.command() + " " + new Dates(run.from(), run.to()).asFlags();
    Stream.Builder<String> lines = Stream.builder();
    lines.add(Words.format("%s  %s: %s, %.0f s", started, command, run.outcome(), run.seconds()));
    for (var job : run.jobs()) {
      StringJoiner counts = new StringJoiner(", ");
      job.counts().forEach((name, n) -> counts.add(name.replace('_', ' ') + " " + Words.number(n)));
      lines.add(Words.format("  %-8s %5.1f s  %s", job.job(), job.seconds(), counts));
    }
    return lines.build();
  }

  private static String inputs(String source, List<Lineage.Input> files) {
    List<String> names = files.stream().map(Lineage.Input::file).toList();
    if (names.size() <= 3) {
      return source + ": " + String.join(", ", names);
    }
    return Words.format(
        "%s: %,d files, %s to %s; --json lists all",
        source, names.size(), names.get(0), names.get(names.size() - 1));
  }
}
