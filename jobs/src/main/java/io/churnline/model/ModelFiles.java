package io.churnline.model;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.churnline.model.card.ModelCard;
import io.churnline.model.data.Inputs;
import io.churnline.model.encode.Encoder;
import io.churnline.model.learn.Boosted;
import io.churnline.model.learn.Forest;
import io.churnline.model.learn.Linear;
import io.churnline.model.learn.Predictor;
import io.churnline.model.outcome.Outcome;
import io.churnline.model.search.Ensemble;
import io.churnline.model.search.Member;
import io.churnline.support.DataException;
import io.churnline.support.Json;
import io.churnline.support.UsageException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A model as the files of its folder: JSON, and XGBoost's own format for a booster. */
final class ModelFiles {
  private static final int FORMAT = 1;
  private static final String MODEL = "model.json";
  private static final String CARD = "card.json";

  private record Header(int format) {}

  private record Stored(int format, Inputs inputs, List<StoredMember> members, Outcome outcome) {}

  /**
   * Has one of the last three.
   *
   * @param booster the name of a file
   */
  private record StoredMember(
      double weight, Encoder encoder, Linear linear, Forest forest, String booster) {}

  private ModelFiles() {}

  static Map<String, byte[]> write(Ensemble ensemble, Outcome outcome, ModelCard card) {
    Map<String, byte[]> files = new TreeMap<>();
    List<StoredMember> members = new ArrayList<>();
    for (Member member : ensemble.members()) {
      String booster = null;
      if (member.predictor() instanceof Boosted boosted) {
        booster = "booster-" + (files.size() + 1) + ".ubj";
        files.put(booster, boosted.ubj().clone());
      }
      Linear linear = member.predictor() instanceof Linear it ? it : null;
      Forest forest = member.predictor() instanceof Forest it ? it : null;
      members.add(new StoredMember(member.weight(), member.encoder(), linear, forest, booster));
    }
    Stored stored = new Stored(FORMAT, ensemble.inputs(), members, outcome);
    files.put(MODEL, Json.write(stored).getBytes(UTF_8));
    files.put(CARD, Json.write(card).getBytes(UTF_8));
    return files;
  }

  static Model read(Map<String, byte[]> files) {
    String json = new String(file(files, MODEL), UTF_8);
    int format = Json.read(json, Header.class).format();
    if (format > FORMAT) {
      throw new UsageException(
          "This model has format %s, and this version of Churnline reads up to %s. Upgrade it."
              .formatted(format, FORMAT));
    }
    Stored stored = Json.read(json, Stored.class);
    List<Member> members =
        stored.members().stream()
            .map(member -> new Member(member.encoder(), predictor(member, files), member.weight()))
            .toList();
    ModelCard card = Json.read(new String(file(files, CARD), UTF_8), ModelCard.class);
    return new Model(new Ensemble(stored.inputs(), members), stored.outcome(), card, List.of());
  }

  private static Predictor predictor(StoredMember member, Map<String, byte[]> files) {
    if (member.booster() != null) {
      return new Boosted(file(files, member.booster()));
    }
    return member.linear() != null ? member.linear() : member.forest();
  }

  private static byte[] file(Map<String, byte[]> files, String name) {
    if (!files.containsKey(name)) {
      throw new DataException("The model's folder lacks " + name + ". Train again with --force.");
    }
    return files.get(name);
  }
}
