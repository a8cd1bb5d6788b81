(ns sop.suite.operations
  "How a driver's answers become a history, in the forms that Jepsen's own checkers take."
  (:require [sop.suite.driver :as d]))

(defn- ok [op]
  (assoc op :type :ok))

(defn- returning [{[k] :value, :as op} result]
  ;; The type that jepsen.independent takes for a tuple.
  (assoc op :type :ok, :value (clojure.lang.MapEntry. k result)))

(defn- refused [op reason]
  (assoc op :type :fail, :error reason))

(defn- compare-and-set [driver {[k [expected value]] :value, [_ tag] :tstag, :as op}]
  (let [{:keys [swapped? found]} (d/cas! driver k expected {:value value, :tag tag})
        op                       (assoc op :tstag [(:tag found) tag])]
    (if swapped?
      (ok op)
      (assoc op :type :fail, :observed (:value found)))))

(defn- drain [driver k]
  (let [taken (volatile! [])]
    (try (loop []
           (if-some [element (d/dequeue! driver k)]
             (do (vswap! taken conj element) (recur))
             @taken))
         (catch InterruptedException e (throw e))
         (catch Exception e
           ;; A drain that has taken something did happen, even if its last request was not sent.
           (throw (if (seq @taken) (ex-info (str (ex-message e) ", after taking " @taken) {} e) e))))))

(defn- attempt [workload driver {f :f, [k v] :value, :as op}]
  (case [workload f]
    [:register :read]  (let [cell (d/fetch driver k)]
                         (assoc (returning op (:value cell)) :tstag (:tag cell)))
    [:register :write] (do (d/store! driver k {:value v, :tag (:tstag op)}) (ok op))
    [:register :cas]   (compare-and-set driver op)
    [:set :add]        (do (d/insert! driver k v) (ok op))
    [:set :read]       (returning op (vec (sort (d/elements driver k))))
    [:counter :add]    (do (d/increase! driver k v) (ok op))
    [:counter :read]   (returning op (d/total driver k))
    [:queue :enqueue]  (do (d/enqueue! driver k v) (ok op))
    [:queue :dequeue]  (if-some [element (d/dequeue! driver k)] (returning op element) (refused op :empty))
    [:queue :drain]    (returning op (drain driver k))
    [:lock :acquire]   (if (d/acquire! driver k) (ok op) (refused op :held))
    [:lock :release]   (if (d/release! driver k) (ok op) (refused op :not-held))))

(defn perform!
  "Carries out an invocation and returns its completion. An update that ends in
  an error may still take effect, so it is :info unless it was never sent."
  [workload driver op]
  (try
    (attempt workload driver op)
    (catch InterruptedException e (throw e))
    (catch Exception e
      (assoc op
             :type  (if (or (= :read (:f op)) (d/not-sent? e)) :fail :info)
             :error (or (ex-message e) (.getName (class e)))))))

(defn await-ready!
  "Returns once an update goes through, to a key that no workload uses."
  [workload driver seconds]
  (let [deadline (+ (System/nanoTime) (* seconds 1e9))
        f        ({:register :write, :set :add, :counter :add, :queue :enqueue, :lock :acquire} workload)]
    (loop []
      ;; A lock's key is new each time, since another client may hold the last.
      (let [k                    (if (= :lock workload) (gensym "ready") "ready")
            {:keys [type error]} (perform! workload driver {:f f, :value [k 0], :tstag 0})]
        (when-not (= :ok type)
          (when (< deadline (System/nanoTime))
            (throw (ex-info (str "The server took no update in " seconds " s: " error) {})))
          (Thread/sleep 100)
          (recur))))))
