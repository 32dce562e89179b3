package io.churnline.job.report;

import io.churnline.job.Job;
import io.churnline.job.JobContext;
import io.churnline.job.JobResult;
import io.churnline.job.Stage;
import io.churnline.job.monitor.Monitor;
import io.churnline.job.report.facts.Facts;
import io.churnline.job.report.facts.ReportInputs;
import io.churnline.job.report.page.Html;
import io.churnline.job.report.sections.Presentation;
import io.churnline.job.report.sections.Sections;
import io.churnline.lake.Reports;
import io.churnline.lake.Withdrawals;
import io.churnline.pipeline.RuleVersion;
import io.churnline.pipeline.time.Dates;
import io.churnline.support.Fingerprint;
import java.time.LocalDate;
import java.util.Optional;

/** Brings monitoring up to date for all dates, and writes the report of the last. */
public final class ReportJob implements Job {
  private final JobContext context;

  public ReportJob(JobContext context) {
    this.context = context;
  }

  /** Replaces the last date's report if anything that it shows has changed. Other reports stay. */
  @Override
  public JobResult execute() {
    JobResult monitored = new Monitor(context).execute();
    if (isWithdrawn(context.dates().to())) {
      context.say("report: " + context.dates().to() + " is withdrawn, and gets none.");
      return monitored;
    }
    ReportInputs inputs =
        new ReportInputs(monitored.worked() ? context.atStartOf(Stage.REPORT) : context);
    Reports reports = context.lake().reports();
    String location = reports.location(inputs.date());
    boolean current = !context.force() && isCurrent(inputs);
    if (!current) {
      context.console().progress("Writing the report");
      Presentation shown = Presentation.of(context.pipeline().target());
      Facts facts = Facts.gather(inputs, shown.scale(), context.spark());
      reports.write(inputs.date(), Html.of(Sections.page(facts, shown, fingerprint(inputs))));
      reports.requireNoOneForgottenSince(inputs.forgotten());
    }
    inputs
        .monitoring()
        .raisedSince(context.dates().from())
        .forEach(alarm -> context.console().warn(alarm.sentence()));
    context.say("report: " + (current ? "nothing new; it is in " : "wrote ") + location);
    return current ? monitored : monitored.and("reports", 1);
  }

  @Override
  public Optional<Pending> pending(LocalDate date) {
    JobContext job = context.only(Dates.of(date));
    return Pending.when(
        new Monitor(job).isBehind() || (!isWithdrawn(date) && !isCurrent(new ReportInputs(job))),
        "there is a report to write");
  }

  private boolean isWithdrawn(LocalDate date) {
    return new Withdrawals(context.lake()).dates().contains(date);
  }

  private boolean isCurrent(ReportInputs inputs) {
    Optional<String> stored = context.lake().reports().read(inputs.date());
    return stored.isPresent() && Html.isMadeFrom(stored.get(), fingerprint(inputs));
  }

  private static String fingerprint(ReportInputs inputs) {
    return Fingerprint.of(RuleVersion.REPORT.mark(inputs.fingerprint()), Html.version());
  }
}
