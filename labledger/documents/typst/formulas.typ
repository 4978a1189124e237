// Each formula as its steps: symbols, numbers, result. `n` holds the numbers as text; n.k is 1.96, n.p 0.95,
// and n.conf and n.cert are subscripts in the document's language.
#let bracketed(number) = if number.starts-with("−") { $(#number)$ } else { number }
#let sq(number) = $bracketed(number)^2$
#let terms(parts) = if parts.len() > 4 {
  $#parts.at(0) + #parts.at(1) + dots.c + #parts.last()$
} else { parts.join($+$) }
#let products(first, second) = terms(first.zip(second).map(((a, b)) => $#a dot bracketed(#b)$))
#let (sh, ults) = ($sigma_"h"$, $u_"lts"$)
#let with_trend(symbol, n) = (
  $#symbol = T sqrt(b_1^2 / 3 + s(b_1)^2)$,
  $= #n.life dot sqrt(sq(#n.slope) / 3 + sq(#n.error))$,
  $= #n.u$,
)

#let formulas = (
  // One laboratory: section 6.
  mean: n => ($A = 1 / n sum_(i=1)^n x_i$, $= #n.mean,$, $quad n = #n.count$),
  sd: n => ($S = sqrt((sum (x_i - A)^2) / (n - 1))$, $= #n.sd$),
  random_error: n => ($epsilon = (t(n - 1) dot S) / sqrt(n)$, $= (#n.t dot #n.sd) / sqrt(#n.count)$, $= #n.error$),
  total_error: n => (
    $Delta = sqrt(epsilon^2 + theta^2)$,
    $= sqrt(sq(#n.random) + sq(#n.theta))$,
    $= #n.error$,
  ),
  widened: n => (
    $Delta(A) = sqrt(Delta^2 + #n.symbols.map(name => $(#n.k thin #(h: sh, lts: ults).at(name))^2$).join($+$))$,
    $= sqrt(sq(#n.measured) + #n.sds.map(sd => $(#n.k dot #sd)^2$).join($+$))$,
    $= #n.error$,
  ),
  unwidened: n => ($Delta(A) = Delta = #n.error$,),
  entry_widened: n => ($Delta_k (sh) = sqrt(Delta_k^2 + (#n.k thin sh)^2),$, $quad sh = #n.sd$),
  // Several laboratories: sections 7 and 8.
  weights: n => ($W_k = (#n.k / Delta_k)^2,$, $quad sum W_k = terms(#n.weights)$, $= #n.total$),
  weighted_mean: n => (
    $A = (sum W_k A_k) / (sum W_k)$,
    $= products(#n.weights, #n.values) / #n.total$,
    $= #n.mean$,
  ),
  confirming_error: n => ($Delta_#n.conf = #n.k / sqrt(sum W_k)$, $= #n.k / sqrt(#n.total)$, $= #n.error$),
  confirming_error_2005: n => (
    $Delta_#n.conf = sqrt(sum Delta_k^2)$,
    $= sqrt(terms(#n.errors.map(sq)))$,
    $= #n.error$,
  ),
  confirming_difference: n => ($abs(A - A_#n.cert)$, $= abs(#n.mean - bracketed(#n.value))$, $= #n.difference$),
  confirming_limit: n => (
    $sqrt(Delta_#n.conf^2 + Delta_#n.cert^2)$,
    $= sqrt(sq(#n.confirming) + sq(#n.certifying))$,
    $= #n.limit$,
  ),
  comparison: n => ($#n.figure thick #n.sign thick #n.limit$,),
  scatter: n => ($Z_k = (A_k - A) sqrt(W_k),$, $quad F = sum Z_k^2$, $= terms(#n.z.map(sq))$, $= #n.f$),
  consistency: n => ($F = #n.f thick #n.sign thick chi^2 (#n.p\; #n.df) = #n.limit$,),
  error_theoretical: n => ($Delta_"T" = #n.k / sqrt(sum W_k)$, $= #n.k / sqrt(#n.total)$, $= #n.error$),
  error_experimental: n => (
    $Delta_"E" = #n.k sqrt(F / ((m - 1) sum W_k))$,
    $= #n.k sqrt(#n.f / (#n.df dot #n.total))$,
    $= #n.error$,
  ),
  error_student: n => (
    $Delta = Delta_t = t(m - 1) sqrt(F / ((m - 1) sum W_k))$,
    $= #n.t sqrt(#n.f / (#n.df dot #n.total))$,
    $= #n.error$,
  ),
  greater_error: n => ($Delta = max(Delta_"T"\; Delta_"E")$, $= #n.error$),
  corrected_error: n => ($Delta = sqrt(sq(#n.pooled) + sq(#n.added))$, $= #n.error$),
  // The schemes with a budget.
  mean_of_means: n => ($A = 1 / p sum_(j=1)^p A_j$, $= #n.mean,$, $quad p = #n.count$),
  u_of_means: n => ($u_"char" = s / sqrt(p)$, $= #n.sd / sqrt(#n.count)$, $= #n.u$),
  u_char: n => ($u_"char" = #n.u$,),
  dark_weights: n => ($v_j = 1 / (u_j^2 + tau^2)$,),
  mandel_paule: n => ($tau = min { tau >= 0 : sum v_j (A_j - A)^2 <= #n.df }$, $= #n.tau$),
  consensus: n => ($A = (sum v_j A_j) / (sum v_j) = #n.mean,$, $quad u_"char" = 1 / sqrt(sum v_j) = #n.u$),
  relative_term: n => ($u_#n.symbol = #n.given dot #n.value / #n.mean$, $= #n.u$),
  combined_terms: n => (
    $u = sqrt(#n.symbols.map(name => $u_#name^2$).join($+$))$,
    $= sqrt(terms(#n.terms.map(sq)))$,
    $= #n.u$,
  ),
  effective_df: n => ($nu = u^4 / (sum u_i^4 slash nu_i)$, $= #n.df$),
  coverage_factor: n => ($k = max(2\; t(floor(nu)))$, $= #n.factor$),
  expanded: n => ($U = k u$, $= #n.factor dot #n.u$, $= #n.error$),
  // RMG 53.
  sd_by_ranges: n => ($S_e = a(J) dot overline(R)$, $= #n.factor dot #n.range$, $= #n.sd$),
  sd_observed: n => ($S_e = sqrt((sum (x_j - A)^2) / (J - 1))$, $= #n.sd$),
  inhomogeneity: n => ($sh = sqrt(V - S_e^2 / J)$, $= sqrt(#n.variance - sq(#n.sd) / #n.each)$, $= #n.sigma$),
  inhomogeneity_hidden: n => (
    $V = #n.variance <= S_e^2 / J,$,
    $quad sh = S_e / 3$,
    $= #n.sd / 3$,
    $= #n.sigma$,
  ),
  sd_joint: n => (
    $S_A = sqrt(sh^2 + S_e^2 / (N (J - 1)))$,
    $= sqrt(sq(#n.sigma) + sq(#n.sd) / (#n.samples dot (#n.each - 1)))$,
    $= #n.result$,
  ),
  sd_one_sample: n => ($S_A = sqrt(S_e^2 / J + sh^2)$, $= sqrt(sq(#n.sd) / #n.each + sq(#n.sigma))$, $= #n.result$),
  sd_own_samples: n => ($S_A = sqrt(S^2 / J + sh^2)$, $= sqrt(sq(#n.sd) / #n.each + sq(#n.sigma))$, $= #n.result$),
  sd_single: n => ($S_A = sh = #n.result$,),
  doubled: n => ($epsilon = 2 S_A$, $= 2 dot #n.sd$, $= #n.error$),
  gamma: n => ($gamma = Theta / S_A$, $= #n.theta / #n.sd$, $= #n.gamma$),
  combined: n => ($Delta = b(gamma) (Theta + epsilon)$, $= #n.b dot (#n.theta + #n.random)$, $= #n.error$),
  random_only: n => ($Delta = epsilon = #n.error$,),
  systematic_only: n => ($Delta = Theta = #n.error$,),
  // ISO Guide 35.
  between_units: n => (
    $s_"bb" = sqrt(max(0\; ("MS"_1 - "MS"_2) / n_0))$,
    $= sqrt(max(0\; (#n.between - #n.within) / #n.size))$,
    $= #n.sd$,
  ),
  hidden: n => (
    $u_"bb"^* = sqrt("MS"_2 / n_0) dot root(4, 2 / nu_2)$,
    $= sqrt(#n.within / #n.size) dot root(4, 2 / #n.df)$,
    $= #n.sd$,
  ),
  greater_sd: n => ($sh = max(s_"bb"\; u_"bb"^*)$, $= #n.sd$),
  line: n => ($x = b_0 + b_1 tau$, $= #n.intercept + bracketed(#n.slope) dot tau$),
  trend: n => (
    $abs(b_1) / s(b_1)$,
    $= abs(#n.slope) / #n.error$,
    $= #n.t thick #n.sign thick t(#n.df) = #n.limit$,
  ),
  storage: n => ($ults = s(b_1) dot T$, $= #n.error dot #n.life$, $= #n.u$),
  storage_with_trend: n => with_trend(ults, n),
  transport: n => ($u_"sts" = s(b_1) dot T$, $= #n.error dot #n.life$, $= #n.u$),
  transport_with_trend: n => with_trend($u_"sts"$, n),
  supported_life: n => (
    $abs(b_1) T + t dot s sqrt(1 / n + (T - macron(tau))^2 / (sum (tau_i - macron(tau))^2)) = L$,
    $= #n.change,$,
    $quad T = #n.life$,
  ),
  // ISO 5725 and ISO 13528.
  components: n => ($s_#n.index = sqrt(sum sigma_j^2)$, $= sqrt(terms(#n.parts.map(bracketed)))$, $= #n.sd$),
  intermediate: n => ($s_I^2 = s_r^2 + max(0\; ("MS"_1 - "MS"_2) / n_0),$, $quad s_r^2 = "MS"_2$),
  within_samples: n => ($s^2 = (sum_j sum_k (y_(j k) - overline(y)_j)^2) / (sum_j (n_j - 1))$,),
  attested_test: n => ($s^2 / sigma^2 <= (chi^2 (P\; nu)) / nu$,),
  scores: n => (
    $z = (x - X) / sigma_"pt",$,
    $quad z' = (x - X) / sqrt(sigma_"pt"^2 + u_X^2),$,
    $quad zeta = (x - X) / sqrt(u_x^2 + u_X^2),$,
    $quad E_n = (x - X) / sqrt(Delta_x^2 + Delta_X^2)$,
  ),
)
