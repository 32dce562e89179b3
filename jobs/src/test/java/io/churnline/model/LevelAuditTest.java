package io.churnline.model;

import io.churnline.cli.simulate.World;
import io.churnline.model.data.Example;
import io.churnline.model.outcome.ChurnLevel;
import io.churnline.model.outcome.ChurnOutcome;
import io.churnline.model.outcome.Platt;
import io.churnline.model.outcome.RawScale;
import io.churnline.testing.Audit;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("audit")
@Tag("long")
class LevelAuditTest {
  private static final long SEED = 240_000;

  @ParameterizedTest
  @CsvSource({
    "1, steady churn",
    "0.3, churn fell by 70% two weeks ago",
    "2, churn doubled two weeks ago"
  })
  void expectedLeaversFollowTheLatestRate(double factor, String name) {
    Audit audit = Audit.of("Expected to leave", "1,500 customers, " + name);

    Audit.repeat(
        SEED,
        seed -> {
          World world = World.of(1500, seed).churn(0.1, 7).spread(0.5);
          List<Example> rows = new ArrayList<>();
          for (int week = 0; week < 8; week++) {
            rows.addAll(
                Cohorts.leavers(
                    world.scaleChurn(week < 6 ? 1 : factor),
                    7,
                    member -> new double[] {member.signal()}));
          }
          ChurnOutcome validated =
              new ChurnOutcome(RawScale.MARGIN, new Platt(0.53, 0), 0.2, null, "");
          ChurnOutcome outcome = ChurnLevel.set(validated, Example.column(rows, 0), rows, false);
          List<World.Member> today = world.customers();
          audit.estimate(
              today.stream().mapToDouble(member -> outcome.predict(member.signal())).sum(),
              today.stream().mapToDouble(member -> member.trueRisk(7)).sum());
        });

    audit.assertUnbiased();
  }
}
