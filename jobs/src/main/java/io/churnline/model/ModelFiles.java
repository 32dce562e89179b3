package io.churnline.model;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.churnline.model.card.ModelCard;
import io.churnline.model.data.Inputs;
import io.churnline.model.effect.EffectCard;
import io.churnline.model.effect.EffectModel;
import io.churnline.model.encode.Encoder;
import io.churnline.model.learn.Boosted;
import io.churnline.model.learn.Ensemble;
import io.churnline.model.learn.Forest;
import io.churnline.model.learn.Linear;
import io.churnline.model.learn.Member;
import io.churnline.model.learn.Predictor;
import io.churnline.model.outcome.Outcome;
import io.churnline.support.DataException;
import io.churnline.support.Json;
import io.churnline.support.UsageException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;

/** A model as the files of its folder: JSON, and XGBoost's own format for a booster. */
final class ModelFiles {
  private static final int FORMAT = 1;
  private static final String MODEL = "model.json";
  private static final String CARD = "card.json";

  private static final String EFFECT = "effect.json";

  private record Header(int format) {}

  private record Stored(int format, Inputs inputs, List<StoredMember> members, Outcome outcome) {}

  private record StoredEffect(
      Inputs inputs,
      List<StoredMember> points,
      List<StoredMember> proportional,
      Double breakEven,
      EffectCard card,
      Double offset) {}

  /**
   * Has one of the last three.
   *
   * @param booster the name of a file
   */
  private record StoredMember(
      double weight, Encoder encoder, Linear linear, Forest forest, String booster) {}

  private ModelFiles() {}

  static Map<String, byte[]> write(Model model) {
    Map<String, byte[]> files = new TreeMap<>();
    Ensemble ensemble = model.ensemble();
    Stored stored = new Stored(FORMAT, ensemble.inputs(), store(ensemble, files), model.outcome());
    model
        .effect()
        .ifPresent(effect -> files.put(EFFECT, Json.write(store(effect, files)).getBytes(UTF_8)));
    files.put(MODEL, Json.write(stored).getBytes(UTF_8));
    files.put(CARD, Json.write(model.card()).getBytes(UTF_8));
    return files;
  }

  private static StoredEffect store(EffectModel effect, Map<String, byte[]> files) {
    return new StoredEffect(
        effect.points().inputs(),
        store(effect.points(), files),
        store(effect.proportional(), files),
        effect.breakEven(),
        effect.card(),
        effect.offset());
  }

  /** Adds the boosters to the files. */
  private static List<StoredMember> store(Ensemble ensemble, Map<String, byte[]> files) {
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
    return members;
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
    ModelCard card = Json.read(new String(file(files, CARD), UTF_8), ModelCard.class);
    return new Model(
        ensemble(stored.inputs(), stored.members(), files),
        stored.outcome(),
        card,
        Model.Doubts.NONE,
        Validated.NONE,
        Optional.ofNullable(files.get(EFFECT)).map(bytes -> effect(bytes, files)));
  }

  private static EffectModel effect(byte[] json, Map<String, byte[]> files) {
    StoredEffect effect = Json.read(new String(json, UTF_8), StoredEffect.class);
    return new EffectModel(
        ensemble(effect.inputs(), effect.points(), files),
        ensemble(effect.inputs(), effect.proportional(), files),
        effect.breakEven(),
        effect.card(),
        Objects.requireNonNullElse(effect.offset(), 0.0));
  }

  private static Ensemble ensemble(
      Inputs inputs, List<StoredMember> members, Map<String, byte[]> files) {
    return new Ensemble(
        inputs,
        members.stream()
            .map(member -> new Member(member.encoder(), predictor(member, files), member.weight()))
            .toList());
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
