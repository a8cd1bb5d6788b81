(ns sop.suite.registers
  "What every system offers a test, and how its answers become a history.

  A register holds a cell, {:value v, :tag t}, or nil before its first update.
  Each update has a tag of its own, so a history shows which one a reader saw.")

(defprotocol Registers
  (fetch [this k]
    "Returns the cell of key k.")
  (store! [this k cell]
    "Makes cell the cell of key k.")
  (cas! [this k expected cell]
    "Stores cell if the value of k is expected. Returns {:swapped? boolean,
    :found cell}, both from the last attempt if it took several.")
  (close! [this]))

(defn not-sent
  "An exception that promises that the request never left the client."
  [cause]
  (ex-info "no connection" {::not-sent? true} cause))

(defn- keyed [k v]
  ;; The type that jepsen.independent takes for a tuple.
  (clojure.lang.MapEntry. k v))

(defn- attempt [registers {f :f, [k v] :value, tag :tstag, :as op}]
  (case f
    :read  (let [cell (fetch registers k)]
             (assoc op :type :ok, :value (keyed k (:value cell)), :tstag (:tag cell)))
    :write (do (store! registers k {:value v, :tag tag})
               (assoc op :type :ok))
    :cas   (let [[expected value]         v
                 [_ tag]                  tag
                 {:keys [swapped? found]} (cas! registers k expected {:value value, :tag tag})
                 op                       (assoc op :tstag [(:tag found) tag])]
             (if swapped?
               (assoc op :type :ok)
               (assoc op :type :fail, :observed (:value found))))))

(defn perform!
  "Carries out an invocation and returns its completion. An update that ends in
  an error may still take effect, so it is :info unless it was never sent."
  [registers op]
  (try
    (attempt registers op)
    (catch InterruptedException e (throw e))
    (catch Exception e
      (assoc op
             :type  (if (or (= :read (:f op)) (::not-sent? (ex-data e))) :fail :info)
             :error (or (ex-message e) (.getName (class e)))))))

(defn await-ready!
  "Returns once a write goes through, to a key that no workload uses."
  [registers seconds]
  (let [deadline (+ (System/nanoTime) (* seconds 1e9))]
    (loop []
      (let [{:keys [type error]} (perform! registers {:f :write, :value ["ready" 0], :tstag 0})]
        (when-not (= :ok type)
          (when (< deadline (System/nanoTime))
            (throw (ex-info (str "The server took no write in " seconds " s: " error) {})))
          (Thread/sleep 100)
          (recur))))))
