package io.churnline.cli.simulate;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.solvers.BrentSolver;

/**
 * A {@link Simulation} in memory, whose customers each keep one risk, so that every truth is exact.
 * Set it up before the first call of {@link #run} or {@link #customers}.
 *
 * <pre>{@code
 * World world = World.of(2000, seed).churn(0.05, 30);
 * List<World.Member> cohort = world.customers();
 * world.run(30);
 * // About cohort.get(0).trueRisk(30) of such customers now say hasLeft().
 * }</pre>
 */
public final class World {
  public static final LocalDate FIRST_DAY = LocalDate.of(2025, 1, 1);

  private final int size;
  private final long seed;
  private double churn = 0.05;
  private int horizon = 30;
  private double spread = 1;
  private double valueSigma = 1;
  private double ordersPerDay;
  private Path folder;
  private int noiseColumns;
  private Simulation simulation;
  private double typicalRate;
  private double churnFactor = 1;
  private LocalDate today = FIRST_DAY.minusDays(1);
  private LocalDate lastOfOutage = today;

  private World(int size, long seed) {
    this.size = size;
    this.seed = seed;
  }

  /** A newcomer replaces each customer who leaves, and the mix of risks stays about the same. */
  public static World of(int customers, long seed) {
    return new World(customers, seed);
  }

  /** The share of a day's customers who leave within the horizon. By default, 5% in 30 days. */
  public World churn(double share, int horizon) {
    this.churn = share;
    this.horizon = horizon;
    return this;
  }

  /** How much risks differ: at 0 not at all, and at 1, the default, the best AUC is near 0.76. */
  public World spread(double spread) {
    this.spread = spread;
    return this;
  }

  /** The sigma of the customers' log-normal values, whose median is 20. By default, 1. */
  public World valueSigma(double sigma) {
    this.valueSigma = sigma;
    return this;
  }

  /** A typical customer's chance of an order on a day. By default nobody orders. */
  public World orders(double perDay) {
    this.ordersPerDay = perDay;
    return this;
  }

  /**
   * Also writes a CSV file a day, of {@code customer,day,event,amount,signal,noise1...}. The event
   * is {@code cancel}, {@code order}, or else {@code visit}.
   */
  public World writingTo(Path folder, int noiseColumns) {
    this.folder = folder;
    this.noiseColumns = noiseColumns;
    return this;
  }

  /** From tomorrow, everyone's rate of leaving is this multiple of the one they began with. */
  public World scaleChurn(double factor) {
    churnFactor = factor;
    return this;
  }

  /** For these next days life goes on, but the feed records nothing. */
  public World outage(int days) {
    lastOfOutage = today.plusDays(days);
    return this;
  }

  public World run(int days) {
    try {
      simulation().runThrough(today.plusDays(days));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return this;
  }

  /** The last day that was simulated. */
  public LocalDate today() {
    return today;
  }

  /** Those who are customers now. Keep the list, and ask them later what became of them. */
  public List<Member> customers() {
    return simulation().customers().stream().map(Member.class::cast).toList();
  }

  private Simulation simulation() {
    if (simulation == null) {
      typicalRate =
          churn == 0
              ? 0
              : Math.exp(
                  new BrentSolver().solve(200, log -> shareLeaving(Math.exp(log)) - churn, -30, 5));
      simulation = new Simulation(this::open, Member::new, size, FIRST_DAY, seed);
    }
    return simulation;
  }

  private double shareLeaving(double rate) {
    double share = 0;
    for (int tenths = -60; tenths <= 60; tenths++) {
      double signal = tenths / 10.0;
      double weight = Math.exp(-signal * signal / 2) / Math.sqrt(2 * Math.PI) / 10;
      share -= weight * Math.expm1(-horizon * rate * Math.exp(spread * signal));
    }
    return share;
  }

  private Business.Day open(LocalDate date) {
    today = date;
    boolean recorded = date.isAfter(lastOfOutage);
    StringBuilder file = recorded && folder != null ? header() : null;
    return new Business.Day() {
      @Override
      public int record(Customer customer, boolean leaves) {
        Member member = (Member) customer;
        double amount = leaves ? 0 : member.order();
        member.leftOn = leaves ? date : null;
        member.spent += amount;
        member.recordedSpend += recorded ? amount : 0;
        if (file != null) {
          String event = leaves ? "cancel" : amount > 0 ? "order" : "visit";
          file.append(
              String.format(
                  Locale.ROOT,
                  "%s,%s,%s,%.2f,%.3f",
                  member.id,
                  date,
                  event,
                  amount,
                  member.signal));
          for (int i = 1; i <= noiseColumns; i++) {
            file.append(String.format(Locale.ROOT, ",%.3f", member.noise(i)));
          }
          file.append('\n');
        }
        return 1;
      }

      @Override
      public void close() throws IOException {
        if (file != null) {
          Files.writeString(Files.createDirectories(folder).resolve(date + ".csv"), file);
        }
      }
    };
  }

  private StringBuilder header() {
    StringBuilder header = new StringBuilder("customer,day,event,amount,signal");
    IntStream.rangeClosed(1, noiseColumns).forEach(i -> header.append(",noise").append(i));
    return header.append('\n');
  }

  /** A customer whose truth can be asked for. */
  public final class Member extends Customer {
    private final double signal;
    private final double rate;
    private final double value;
    private final double orderChance;
    private final long traits;
    private double hazardFactor = -1;
    private double hazard;
    private double spent;
    private double recordedSpend;
    private LocalDate leftOn;

    private Member(int id, LocalDate joined) {
      super(seed, id, joined);
      // Newcomers are as risky as the leavers whom they replace, or the base would grow safer.
      signal = random.nextGaussian() + (joined.isAfter(FIRST_DAY) ? spread : 0);
      rate = typicalRate * Math.exp(spread * signal);
      value = 20 * Math.exp(valueSigma * random.nextGaussian());
      orderChance = Math.min(1, ordersPerDay * Math.exp(appetite));
      traits = random.nextLong();
    }

    public int id() {
      return id;
    }

    /** The one feature that decides their risk: standard normal, and higher is riskier. */
    public double signal() {
      return signal;
    }

    /** One of any number of lasting, standard normal features that mean nothing. */
    public double noise(int which) {
      return new SplittableRandom(traits + which).nextGaussian();
    }

    /** What they pay, and the mean of their orders. It says nothing about leaving. */
    public double value() {
      return value;
    }

    /** The chance of leaving within the horizon at today's churn, if left alone. */
    @Override
    public double trueRisk(int horizon) {
      return -Math.expm1(-horizon * rate * churnFactor);
    }

    /** What they can be expected to spend within the horizon, if left alone. */
    public double trueSpend(int horizon) {
      double leaves = trueRisk(1);
      double days = leaves == 0 ? horizon : (1 - leaves) * trueRisk(horizon) / leaves;
      return days * orderChance * value;
    }

    /** False for a newcomer whose first day is tomorrow. */
    public boolean hasRecords() {
      return !joined.isAfter(today);
    }

    public boolean hasLeft() {
      return leftOn != null;
    }

    /** Null while they are a customer. */
    public LocalDate leftOn() {
      return leftOn;
    }

    /** Since the first day. */
    public double spent() {
      return spent;
    }

    /** Since the first day, but for the days of an outage. */
    public double recordedSpend() {
      return recordedSpend;
    }

    /**
     * Makes an offer, in place of any earlier one. Its expected saves are {@code keeps *
     * trueRisk(days)}.
     *
     * @param keeps the chance that it keeps them for those days; at 0 it does nothing
     */
    public void contact(int days, double keeps) {
      offer(days, chance(keeps) ? Response.STAYS : Response.UNMOVED);
    }

    /** On the last day of their latest offer: 1 if they would have left without it, or else 0. */
    @Override
    public int saved() {
      return super.saved();
    }

    @Override
    double nextHazard() {
      if (hazardFactor != churnFactor) {
        hazardFactor = churnFactor;
        hazard = trueRisk(1);
      }
      return hazard;
    }

    private double order() {
      return orderChance > 0 && chance(orderChance) ? value * (0.5 + random.nextDouble()) : 0;
    }
  }
}
