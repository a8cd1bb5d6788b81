(ns sop.suite.workload
  "The operations that --workload names. Every client moves among several shared
  keys: with one key at a time, sequential and causal+ look alike."
  (:require [jepsen.generator :as gen]
            [jepsen.independent :refer [tuple]]))

(defn- op
  ([f k] (op f k nil))
  ([f k v] {:f f, :value (tuple k v)}))

(defn- register-step [k unique! {:keys [value-count]}]
  (let [value #(rand-int value-count)]
    (case (rand-nth [:read :write :cas])
      :read  (op :read k)
      :write (assoc (op :write k (value)) :tstag (unique!))
      :cas   (assoc (op :cas k [(value) (value)]) :tstag [nil (unique!)]))))

(defn- heads? []
  (zero? (rand-int 2)))

(def workloads
  "For each workload:

    :model    sop's data type, unless --model names another
    :step     a function of a key, a source of unique numbers and the options, that
              returns an operation, or several for one client to do in turn
    :final    the :f with which each client ends on each key, under --final-reads
    :settles? if set, --final-reads is always on"
  {:register {:model :register, :final :read, :step register-step}
   :set      {:model :set, :final :read, :settles? true
              :step  (fn [k unique! _] (if (heads?) (op :add k (unique!)) (op :read k)))}
   :counter  {:model :counter, :final :read, :settles? true
              :step  (fn [k _ _] (if (heads?) (op :add k 1) (op :read k)))}
   ;; A broker puts back what a lost client had got, which others then get out of order.
   :queue    {:model :unordered-queue, :final :drain, :settles? true
              :step  (fn [k unique! _] (if (heads?) (op :enqueue k (unique!)) (op :dequeue k)))}
   :lock     {:model :mutex
              :step  (fn [k _ _] [(op :acquire k) (op :release k)])}})

(defn operations
  "The clients' generator. Splits them evenly among the system's groups of keys."
  [{:keys [group-of]} {:keys [workload concurrency key-count rate] :or {workload :register} :as options}]
  (let [step    (:step (workloads workload))
        unique! (partial swap! (atom 0) inc)
        groups  (->> (range key-count)
                     (group-by (or group-of (constantly :all)))
                     (vals)
                     (take concurrency)
                     (map (fn [ks]
                            (let [next-step #(step (rand-nth ks) unique! options)]
                              (if (= :lock workload) (gen/each-thread next-step) (repeatedly next-step))))))
        share   (quot concurrency (count groups))]
    (gen/stagger (/ rate)
                 (apply gen/reserve (concat (interleave (repeat share) (rest groups))
                                            [(first groups)])))))

(def ^:private final-read-attempts 10)

(defn final-reads
  "Every client reads, or drains, every key."
  [{:keys [workload key-count] :or {workload :register}}]
  (gen/each-thread
   (for [k (range key-count)]
     (gen/until-ok (repeat final-read-attempts (assoc (op (:final (workloads workload)) k) :final? true))))))
