package io.churnline.model.effect;

/** Customers who were contacted, beside others who were left alone at random. */
public record Comparison(Arm contact, Arm control) {
  /** One of the two groups. */
  public record Arm(long customers, long churned) {
    private Losses losses() {
      return Losses.counted((double) customers, (double) churned);
    }
  }

  /** If all had the same chance of being left alone. */
  public Saves saves() {
    double share = (double) control.customers() / (control.customers() + contact.customers());
    return Saves.NONE.plus(contact.losses(), control.losses(), share);
  }
}
