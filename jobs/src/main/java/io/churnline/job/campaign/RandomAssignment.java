package io.churnline.job.campaign;

import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import org.apache.commons.codec.digest.DigestUtils;

/** Deals one date's picks into the two groups. */
public final class RandomAssignment {
  private RandomAssignment() {}

  /**
   * Every pick has the same chance of being left alone, whatever its rank. Of 12 picks at a share
   * of 0.2, that is 3 on four days in ten and 2 on the others.
   *
   * @param draw names this draw; the same name and picks give the same groups
   */
  public static Map<String, Group> deal(Collection<String> picks, double control, String draw) {
    long controls = (long) (picks.size() * control + ticket(draw));
    Map<String, Group> groups = new HashMap<>();
    picks.stream()
        .map(id -> Map.entry(id, ticket(draw + " " + id)))
        .sorted(Map.Entry.<String, Double>comparingByValue().thenComparing(Map.Entry::getKey))
        .forEachOrdered(
            pick ->
                groups.put(
                    pick.getKey(), groups.size() < controls ? Group.CONTROL : Group.CONTACT));
    return groups;
  }

  /** Evenly spread from 0 up to 1. */
  private static double ticket(String text) {
    return (ByteBuffer.wrap(DigestUtils.sha256(text)).getLong() >>> 11) * 0x1p-53;
  }
}
