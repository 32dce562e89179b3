package io.churnline;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.assignableTo;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackages;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.constructors;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.Location;
import io.churnline.connector.spi.TableSource;
import io.churnline.job.CleanSnapshot;
import io.churnline.job.LakeView;
import io.churnline.job.UsableModels;
import io.churnline.job.lists.Lists;
import io.churnline.job.quality.Gates;
import io.churnline.lake.Registry;
import io.churnline.pipeline.Pipeline;
import io.churnline.pipeline.source.SourceRole;
import io.churnline.pipeline.spec.SourceSpec;
import io.churnline.pipeline.target.Experiment;
import io.churnline.pipeline.target.Membership;
import io.churnline.pipeline.target.Prediction;
import io.churnline.pipeline.target.Target;
import io.churnline.pipeline.time.LabelWindow;
import io.churnline.pipeline.time.Timing;
import java.io.File;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.ClassUtils;
import org.apache.commons.lang3.StringUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The layers that docs/architecture.md describes. */
class ArchitectureTest {
  private static final JavaClasses MAIN =
      new ClassFileImporter()
          .withImportOption(ArchitectureTest::isMain)
          .importPackages("io.churnline");

  // The packages of Spark's Javadoc that the code uses.
  private static final String[] SPARK_API =
      Stream.of(
              "",
              ".api.java..",
              ".broadcast",
              ".ml..",
              ".rdd",
              ".sql",
              ".sql.api.java",
              ".sql.catalog",
              ".sql.expressions",
              ".sql.sources",
              ".sql.types",
              ".storage",
              ".util")
          .map("org.apache.spark"::concat)
          .toArray(String[]::new);

  private static final Predicate<JavaClass> KINDS =
      belongToAnyOf(
          Prediction.class,
          Timing.class,
          LabelWindow.class,
          Experiment.class,
          SourceSpec.Kind.class,
          SourceSpec.Place.class);
  private static final Predicate<JavaClass> SEALED =
      assignableTo(Target.class)
          .or(assignableTo(Membership.class))
          .or(assignableTo(SourceRole.class))
          .or(assignableTo(TableSource.class));
  private static final Pattern QUESTIONS =
      Pattern.compile(
          "SourceSpec.(kind|place|holdsPeriods|describesCustomers|inDatabase|inCatalog)"
              + "|Pipeline.(logsContacts|listsBlocked|experiment)");

  private static boolean isMain(Location location) {
    String file =
        StringUtils.substringAfter(location.asURI().toString(), "/io/churnline/")
            .replaceFirst("[$.].*", ".java");
    return new File("src/main/java/io/churnline", file).exists();
  }

  private static String[] in(String... packages) {
    return Stream.of(packages).map(name -> "io.churnline." + name + "..").toArray(String[]::new);
  }

  private static void neverImport(String[] from, String... to) {
    noClasses()
        .that()
        .resideInAnyPackage(from)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(to)
        .check(MAIN);
  }

  @Test
  void importsGoDownOnly() {
    List<String> layers =
        List.of("cli", "run", "job", "lake", "connector", "model", "pipeline", "support");
    for (int i = 1; i < layers.size(); i++) {
      neverImport(in(layers.get(i)), in(layers.subList(0, i).toArray(String[]::new)));
    }
    neverImport(in("connector"), in("model"));
    neverImport(in(layers.toArray(String[]::new)), "io.churnline");
    classes()
        .that()
        .resideOutsideOfPackage("io.churnline")
        .should()
        .resideInAnyPackage(in(layers.toArray(String[]::new)))
        .check(MAIN);
  }

  @Test
  void noPackageIsInACycle() {
    slices().matching("io.churnline.(**)").should().beFreeOfCycles().check(MAIN);
  }

  @ParameterizedTest
  @ValueSource(strings = {"ingest", "clean", "features", "train", "score", "report", "publish"})
  void noJobImportsAnother(String job) {
    noClasses()
        .that()
        .resideInAnyPackage(in("job"))
        .and()
        .resideOutsideOfPackages(in("job." + job))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(in("job." + job))
        .check(MAIN);
  }

  @Test
  void theLakeSeesOnlyWhatItStores() {
    noClasses()
        .that()
        .resideInAnyPackage(in("lake"))
        .should()
        .dependOnClassesThat(
            resideInAnyPackage(in("connector", "model"))
                .and(
                    resideOutsideOfPackages(
                        in(
                            "connector.spi",
                            "connector.schema",
                            "connector.values",
                            "model.metrics"))))
        .check(MAIN);
  }

  @Test
  void jobsReadAndDeliverThroughSourcesAndSinks() {
    neverImport(
        in("job", "run"),
        in("connector.file", "connector.text", "connector.landing", "connector.database"));
  }

  @ParameterizedTest
  @CsvSource({
    "io.delta, lake.table connector.file",
    "ml.dmlc, model.learn",
    "java.sql, connector.database",
    "org.apache.spark.ml, model.learn",
    "picocli, cli"
  })
  void aLibraryStaysInItsPackages(String library, String users) {
    noClasses()
        .that()
        .resideOutsideOfPackages(in(users.split(" ")))
        .should()
        .dependOnClassesThat()
        .resideInAPackage(library + "..")
        .check(MAIN);
  }

  /** A vendor's build of Spark may change any class outside its documented API. */
  @Test
  void onlyAFewFilesUseSparksPrivateClasses() {
    List<String> files =
        MAIN.stream()
            .filter(ArchitectureTest::usesPrivateSpark)
            .map(ArchitectureTest::file)
            .distinct()
            .toList();

    assertThat(files)
        .containsExactlyInAnyOrder(
            "lake.table.ParquetRows",
            "lake.table.SliceScan",
            "lake.table.SliceWriter",
            "model.learn.MllibTrees",
            "pipeline.SqlSyntax",
            "pipeline.UserSql",
            "support.spark.InternalRows",
            "support.spark.PlainRows",
            "support.spark.PrivateCalls",
            "support.spark.Ranks",
            "support.spark.XxHash");
    assertThat(files).hasSizeLessThanOrEqualTo(12);
    assertThat(files.stream().map(ClassUtils::getPackageName).distinct())
        .hasSizeLessThanOrEqualTo(4);
  }

  private static boolean usesPrivateSpark(JavaClass type) {
    return Stream.concat(
            type.getDirectDependenciesFromSelf().stream().map(Dependency::getTargetClass),
            type.getMethodCallsFromSelf().stream().map(call -> call.getTarget().getRawReturnType()))
        .map(JavaClass::getBaseComponentType)
        .anyMatch(resideInAnyPackage("org.apache.spark..").and(resideOutsideOfPackages(SPARK_API)));
  }

  /** Parquet's own reader and writer encode the pages, and work out the levels of nested values. */
  @Test
  void nothingTouchesParquetsColumnLayer() {
    neverImport(new String[] {"io.churnline.."}, "org.apache.parquet.column..");
  }

  @ParameterizedTest
  @ValueSource(classes = {CleanSnapshot.class, UsableModels.class, Gates.class, Lists.class})
  void whatAViewMakesOnceIsMadeNowhereElse(Class<?> made) {
    constructors()
        .that()
        .areDeclaredIn(made)
        .should()
        .onlyBeCalled()
        .byClassesThat()
        .belongToAnyOf(LakeView.class, made)
        .check(MAIN);
    constructors().that().areDeclaredIn(made).should().notBePublic().check(MAIN);
  }

  @Test
  void storedModelsAreReadInOnePlace() {
    noClasses()
        .that()
        .doNotBelongToAnyOf(LakeView.class)
        .should()
        .callMethod(Registry.class, "load", String.class)
        .check(MAIN);
  }

  /** Every other file asks for a rule or a value, so that a new kind need not visit it. */
  @Test
  void onlyAFewFilesAskWhichKindOfSourceOrTargetTheyHave() {
    List<String> files =
        MAIN.stream()
            .filter(resideOutsideOfPackages(in("pipeline")))
            .filter(ArchitectureTest::asksWhichKind)
            .map(ArchitectureTest::file)
            .distinct()
            .toList();

    assertThat(files)
        .containsExactlyInAnyOrder(
            // Of a source.
            "cli.setup.CheckCommand",
            "cli.setup.JoinedInput",
            "connector.Connectors",
            "job.ingest.IngestJob",
            "job.quality.SourceGates",
            // Of a target.
            "job.CleanSnapshot",
            "job.campaign.Contacts",
            "job.features.FeaturesJob",
            "job.features.label.Labellers",
            "job.report.sections.Presentation",
            "job.train.Examples",
            "model.Problem");
    assertThat(files).hasSizeLessThanOrEqualTo(12);
  }

  // A switch over an enum reads its constants too.
  private static boolean asksWhichKind(JavaClass type) {
    return type.getFieldAccessesFromSelf().stream()
            .anyMatch(read -> KINDS.test(read.getTargetOwner()))
        || type.getInstanceofChecks().stream().anyMatch(check -> SEALED.test(check.getRawType()))
        || type.getCodeUnitAccessesFromSelf().stream()
            .map(call -> call.getTargetOwner().getSimpleName() + "." + call.getName())
            .anyMatch(QUESTIONS.asMatchPredicate());
  }

  private static String file(JavaClass type) {
    return type.getName().replaceAll("^io\\.churnline\\.|\\$.*", "");
  }

  @Test
  void targetsAndTimeNeedNoSpark() {
    neverImport(
        in("pipeline.target", "pipeline.time"), "org.apache.spark..", "org.apache.hadoop..");
  }

  @Test
  void onlyThePipelineLooksAtItsChurnAndAmountSettings() {
    noClasses()
        .that()
        .resideOutsideOfPackages(in("pipeline"))
        .should()
        .callMethod(Pipeline.class, "churn")
        .orShould()
        .callMethod(Pipeline.class, "amount")
        .check(MAIN);
  }

  @Test
  void onlyThePipelineAsksForToday() {
    noClasses()
        .that()
        .doNotBelongToAnyOf(Pipeline.class)
        .should()
        .callMethod(LocalDate.class, "now")
        .orShould()
        .callMethod(LocalDate.class, "now", ZoneId.class)
        .check(MAIN);
  }
}
