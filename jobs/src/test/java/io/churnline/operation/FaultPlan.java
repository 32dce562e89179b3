package io.churnline.operation;

import io.churnline.testing.FaultyS3;
import io.churnline.testing.FaultyS3.Fault;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/** One to three spells of faults, each of one request or long enough to outlast the retries. */
final class FaultPlan implements FaultyS3.Plan {
  /**
   * @param method of the requests that fail; empty for all
   */
  private record Spell(Fault fault, String method, int from, int length) {}

  private final List<Spell> spells = new ArrayList<>();
  private final int[] dealt;
  private int requests;

  /**
   * @param usualRequests how many the work makes when nothing fails
   */
  FaultPlan(long seed, int usualRequests) {
    SplittableRandom random = new SplittableRandom(seed);
    dealt = new int[random.nextInt(1, 4)];
    while (spells.size() < dealt.length) {
      Fault fault = List.of(Fault.values()).get(random.nextInt(Fault.values().length));
      String method =
          switch (fault) {
            case LOST_ANSWER -> "PUT";
            case CUT_ANSWER -> "GET";
            default -> List.of("", "", "GET", "PUT").get(random.nextInt(4));
          };
      int burst = random.nextInt(3, fault == Fault.TIMEOUT ? 5 : 30);
      spells.add(
          new Spell(
              fault,
              method,
              random.nextInt(usualRequests * 9 / 10),
              random.nextInt(3) == 0 ? 1 : burst));
    }
  }

  @Override
  public synchronized Fault faultFor(String request) {
    requests++;
    for (int i = 0; i < dealt.length; i++) {
      Spell spell = spells.get(i);
      if (requests > spell.from()
          && dealt[i] < spell.length()
          && request.startsWith(spell.method())) {
        dealt[i]++;
        return spell.fault();
      }
    }
    return null;
  }

  synchronized int faultsDealt() {
    return Arrays.stream(dealt).sum();
  }

  @Override
  public String toString() {
    return spells.toString();
  }
}
