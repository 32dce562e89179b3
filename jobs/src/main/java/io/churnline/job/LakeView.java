package io.churnline.job;

import io.churnline.lake.Lake;
import io.churnline.lake.ModelHistory;
import io.churnline.lake.RegistryEntry;
import io.churnline.lake.Stamps;
import io.churnline.lake.table.ErasedIds;
import io.churnline.lake.table.Snapshot;
import io.churnline.lake.table.Table;
import io.churnline.model.Model;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.source.Trait;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * The lake as one job sees it. Each table is looked at once, and what is worked out from the tables
 * is made once, both when first asked for.
 *
 * <p>A job's outputs are looked at before all else. A rival's commit to them is then either built
 * on older inputs than the job's, or caught as a conflict.
 *
 * <p>A view never changes, so a job needs a new one to start over, or to see its own commit.
 */
public final class LakeView {
  private final Pipeline pipeline;
  private final Lake lake;
  private final Map<Table<?>, Snapshot<?>> snapshots = new HashMap<>();
  private final Map<String, Model> models = new HashMap<>();
  private final Map<Class<?>, Object> made = new HashMap<>();

  /** For work that commits nothing. */
  public LakeView(Pipeline pipeline, Lake lake) {
    this.pipeline = pipeline;
    this.lake = lake;
  }

  /** Ingest and clean commit source by source, and look at each table when its turn comes. */
  static LakeView forJob(Stage stage, Pipeline pipeline, Lake lake) {
    LakeView view = new LakeView(pipeline, lake);
    switch (stage) {
      case FEATURES -> view.madeByFeatures().forEach(view::of);
      case TRAIN -> view.history();
      case SCORE -> List.of(lake.scores(), lake.contacts()).forEach(view::of);
      case REPORT -> {
        view.forgotten(); // A report is no commit, so only a later look at these shows an erasure.
        view.of(lake.monitoring());
      }
      case INGEST, CLEAN, PUBLISH -> {}
    }
    return view;
  }

  // Only those that this pipeline has: on S3, a table that is not there costs three requests.
  private List<Table<?>> madeByFeatures() {
    if (pipeline.target().timing().labelsComeWithRows()) {
      return List.of(lake.features(), lake.labels(), lake.examples());
    }
    List<Table<?>> tables =
        new ArrayList<>(List.of(lake.features(), lake.labels(), lake.carryover()));
    for (String source : pipeline.sources().keySet()) {
      tables.add(lake.daily(source));
      if (pipeline.role(source).has(Trait.SPANS_DAYS)) {
        tables.add(lake.periods());
      }
    }
    return tables;
  }

  public Pipeline pipeline() {
    return pipeline;
  }

  public Lake lake() {
    return lake;
  }

  @SuppressWarnings("unchecked") // Each snapshot is filed under its own table.
  public <S> Snapshot<S> of(Table<S> table) {
    return (Snapshot<S>) snapshots.computeIfAbsent(table, Table::snapshot);
  }

  /** No older than the source's clean table, so it has every file that was cleaned. */
  public Snapshot<Stamps.RawFile> raw(String source) {
    of(lake.clean(source));
    return of(lake.raw(source));
  }

  public Snapshot<Stamps.Built> features() {
    return of(lake.features());
  }

  public Snapshot<Stamps.Built> labels() {
    return of(lake.labels());
  }

  public Snapshot<Stamps.Built> examples() {
    return of(lake.examples());
  }

  public Snapshot<Stamps.Scored> scores() {
    return of(lake.scores());
  }

  public ModelHistory history() {
    return once(ModelHistory.class, () -> lake.registry().history());
  }

  public ErasedIds forgotten() {
    return once(ErasedIds.class, lake::forgotten);
  }

  public CleanSnapshot clean() {
    return once(CleanSnapshot.class, () -> new CleanSnapshot(this));
  }

  /** A stored model, which is read once. */
  public Model model(String modelId) {
    return models.computeIfAbsent(modelId, id -> Model.fromFiles(lake.registry().load(id)));
  }

  public UsableModels usableModels() {
    return once(UsableModels.class, () -> new UsableModels(this));
  }

  /** The model that scores the dates to come. */
  public Optional<RegistryEntry> liveModel() {
    return usableModels().liveOn(LocalDate.MAX, history());
  }

  /** The model that would, if someone promoted it. */
  public Optional<RegistryEntry> waitingModel() {
    return usableModels().waitingOn(LocalDate.MAX, history());
  }

  /** The view's one object of this class. Packages above ask for theirs, as in {@code Gates.of}. */
  public <T> T once(Class<T> kind, Supplier<T> maker) {
    // One may be made from another, which computeIfAbsent does not allow.
    if (!made.containsKey(kind)) {
      made.put(kind, maker.get());
    }
    return kind.cast(made.get(kind));
  }
}
